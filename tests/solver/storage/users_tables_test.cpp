// Tables that another program made.
#include <fmt/format.h>

#include <filesystem>

#include "tests/solver/storage/database_fixture.hpp"

namespace udl::test {
namespace {

using UsersTables = OnDatabase;

TEST_F(UsersTables, ACellIsItsTextWhateverItsTypeIndexOrCollation) {
  for (const char* type :
       {"", "TEXT", "INTEGER", "REAL", "NUMERIC", "TEXT COLLATE NOCASE", "TEXT COLLATE RTRIM"}) {
    for (const char* index : {"", "CREATE INDEX i ON t(x);"}) {
      SCOPED_TRACE(fmt::format("{} {}", type, index));
      given(fmt::format(
          "DROP TABLE IF EXISTS t; CREATE TABLE t(x {}); {} INSERT INTO t VALUES (7), ('7'), "
          "('07'),"
          "(-3), (0.1 + 0.2), (7.0), (1e300), (9e999), ('a'), ('a'), ('A'), ('a '), ('')",
          type, index));
      Database left = file.dump();
      for (const Term fact : facts_of(store, left)) {
        run("?- +" + to_string(store, fact) + ".");
        Outcome deletion;
        add_fact(store, deletion.deletions, fact);
        commit(deletion, left);
        run("?- -" + to_string(store, fact) + ".");
        ASSERT_EQ(state(), shown(store, left)) << to_string(store, fact);
      }
      EXPECT_EQ(query("SELECT count(*) FROM t"), "0\n");
    }
  }
}

TEST_F(UsersTables, InsertingAddsNoDuplicate) {
  given("CREATE TABLE t(id INTEGER, name); INSERT INTO t VALUES (1, 'a'), (1, 'a'), (2, 3)");
  EXPECT_EQ(run("?- t(X, a), +t(1, a), +t(2, 3), +t(4, b)."), "X = 1");
  EXPECT_EQ(query("SELECT *, typeof(id) FROM t"),
            "1|a|integer\n1|a|integer\n2|3|integer\n4|b|integer\n");
}

TEST_F(UsersTables, RefusesAChangeThatWouldNotReadBack) {
  given(
      "CREATE TABLE t(id INTEGER PRIMARY KEY ON CONFLICT REPLACE, name); INSERT INTO t VALUES (1, "
      "'a');"
      "CREATE TABLE kept(x); INSERT INTO kept VALUES ('a');"
      "CREATE TRIGGER keep BEFORE DELETE ON kept BEGIN SELECT RAISE(IGNORE); END");
  expect_refusal("?- +other(a), +t(07, b).", "table t, column id: it would alter 07");
  expect_refusal("?- +other(a), +t(1, b).", "table t: UNIQUE constraint failed");
  expect_refusal("?- +other(a), -kept(a).", "would not give up kept(a)");
  EXPECT_EQ(state(), "kept(a), t(1, a)");
  run("?- +t(1, b), -t(1, a).");
  EXPECT_EQ(state(), "kept(a), t(1, b)");
}

TEST_F(UsersTables, RefusesWhatIsNoConstantOrHasAnotherWidth) {
  given(
      "CREATE TABLE n(a, b); INSERT INTO n VALUES (1, NULL);"
      "CREATE TABLE b(a); INSERT INTO b VALUES (x'00');"
      "CREATE TABLE u(a); INSERT INTO u VALUES (CAST(x'e9' AS TEXT))");
  expect_refusal("?- b(X).", "table b, column a: a BLOB");
  expect_refusal("?- u(X).", "not UTF-8");
  expect_refusal("?- n(X).", R"(n has 1 argument, but table n has 2 columns: "a", "b")");
  expect_refusal("?- +n(a).", "table n has 2 columns");
  expect_refusal("?- b.", "b has 0 arguments, but table b has 1 column");
}

TEST_F(UsersTables, AViewPicksColumns) {
  given(
      "CREATE TABLE staff(name, boss); INSERT INTO staff VALUES ('a', NULL), ('b', 'a');"
      "CREATE VIEW bossed AS SELECT name FROM staff WHERE boss NOT NULL");
  EXPECT_EQ(run("?- bossed(X)."), "X = b");
  expect_refusal("?- -bossed(b).", "it is a view");
  given(
      "CREATE TRIGGER d INSTEAD OF DELETE ON bossed BEGIN DELETE FROM staff WHERE name = old.name; "
      "END");
  run("?- -bossed(b).");
  EXPECT_EQ(query("SELECT name FROM staff"), "a\n");
}

TEST_F(UsersTables, AnEndlessViewStopsAtALimit) {
  given(
      "CREATE VIEW n AS WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c) SELECT * "
      "FROM c;"
      "CREATE VIEW none AS SELECT * FROM n WHERE x < 0");
  EXPECT_THROW(run("?- n(X).", {.limits = {.max_rows = 100}}), LimitReached);
  const auto soon = std::chrono::steady_clock::now() + std::chrono::milliseconds(50);
  EXPECT_THROW(run("?- none(X).", {.limits = {.deadline = soon}}), LimitReached);
}

TEST_F(UsersTables, ATableWithACapitalServesThePredicateInAnyCase) {
  given(
      "CREATE TABLE OrderItem(x); CREATE TABLE EMP_MAN(x); CREATE TABLE \"odd name\"(x);"
      "INSERT INTO OrderItem VALUES (1)");
  run("?- orderitem(X), +emp_man(X).");
  EXPECT_EQ(shown(store, file.dump({}, &warnings)), "emp_man(1), orderItem(1)");
  EXPECT_THAT(shown(warnings), testing::HasSubstr("odd name is left out"));
  expect_refusal("?- orderitem(X), -orderItem(X).", "could hold");
}

TEST_F(UsersTables, RefusesWhatSqliteWouldAlterInUtf16) {
  given(
      "PRAGMA encoding = 'UTF-16le'; CREATE TABLE t(x);"
      "INSERT INTO t VALUES (CAST(x'00d86100' AS TEXT))");
  expect_refusal("?- t(X).", "table t, column x: a text is not UTF-16");
  expect_refusal(R"(?- +plain("\uffff").)", "U+FFFF");
}

TEST_F(UsersTables, ABlobMatchesNoConstant) {
  given("CREATE TABLE t(x); INSERT INTO t VALUES (x'61'), ('a')");
  run("?- -t(a).");
  EXPECT_EQ(query("SELECT quote(x) FROM t"), "X'61'\n");
}

TEST_F(UsersTables, ADumpLeavesOutShadowTablesAndBrokenViews) {
  given(
      "CREATE VIRTUAL TABLE doc USING fts5(body); INSERT INTO doc VALUES ('hi');"
      "CREATE TABLE doc_notes(x); CREATE VIEW broken AS SELECT * FROM gone");
  run("?- -doc(hi), +doc(ho), +doc_notes(a), +doc_data(b).");
  EXPECT_EQ(shown(store, file.dump({}, &warnings)), "doc(ho), doc_data(b), doc_notes(a)");
  EXPECT_THAT(shown(warnings), testing::HasSubstr("broken is left out"));
  EXPECT_THAT(refusal([&] { file.dump({"broken"}); }), testing::HasSubstr("gone"));
  EXPECT_EQ(query("SELECT * FROM doc('ho')"), "ho\n");
}

TEST_F(UsersTables, ReadingAReadOnlyWalFileLeavesNoFiles) {
  namespace fs = std::filesystem;
  const std::string copy = path + "?copy%20";
  {
    SqlClient writer(path);
    writer.run("PRAGMA journal_mode = WAL; CREATE TABLE t(x); INSERT INTO t VALUES ('a')");
    fs::copy_file(path, copy);
    fs::copy_file(path + "-wal", copy + "-wal");
  }
  for (const std::string& name : {path, copy}) {
    fs::permissions(name, fs::perms::owner_read);
    file = DatabaseFile(store, name);
    EXPECT_EQ(run("?- t(X)."), "X = a");
    expect_refusal("?- +t(b).", "read-only");
    EXPECT_FALSE(fs::exists(name + "-shm"));
    EXPECT_EQ(fs::exists(name + "-wal"), name == copy);
  }
}

TEST_F(UsersTables, ADryRunHeedsViewsTriggersAndKeys) {
  given(
      "PRAGMA encoding = 'UTF-16'; PRAGMA journal_mode = WAL; CREATE TABLE t(a PRIMARY KEY, b);"
      "CREATE TABLE log(a); CREATE VIEW v AS SELECT * FROM log;"
      "CREATE TRIGGER k AFTER INSERT ON t BEGIN INSERT INTO log VALUES (new.a); END");
  file.start_dry_run();
  EXPECT_EQ(run("?- +t(x, y). ?- v(X)."), "X = x");
  expect_refusal("?- +t(w, z), +t(x, z).", "UNIQUE");
  EXPECT_EQ(run("?- t(X, _)."), "X = x");
  EXPECT_EQ(query("SELECT count(*) FROM t; SELECT count(*) FROM sqlite_master"), "0\n5\n");
}

TEST_F(UsersTables, WarnsOfANearNameAndOfAJoinOfIntegersWithReals) {
  given("CREATE TABLE Customers(id INT); CREATE TABLE price(id DOUBLE)");
  run("?- +custmers(c3), +orders(a), +order(b).");
  EXPECT_EQ(shown(warnings), "warning: custmers gets a new table; did you mean Customers?\n");
  warnings.clear();
  run("?- customers(X), price(Y).");
  EXPECT_EQ(shown(warnings), "");
  run("p(X) :- price(X). ?- customers(X), not p(X).");
  EXPECT_THAT(shown(warnings), testing::HasSubstr("Customers.id and the REAL column price.id"));
}

TEST_F(UsersTables, LeavesTheFilesOwnSettingsAlone) {
  given(
      "PRAGMA user_version = 77; PRAGMA application_id = 5; PRAGMA journal_mode = WAL; CREATE "
      "TABLE t(x)");
  run("?- +t(a).");
  EXPECT_EQ(
      query("PRAGMA user_version; PRAGMA application_id; PRAGMA journal_mode; SELECT * FROM t"),
      "77\n5\nwal\na\n");
}

}  // namespace
}  // namespace udl::test
