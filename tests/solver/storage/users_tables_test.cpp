// Tables that another program made.
#include <fmt/format.h>

#include "tests/solver/storage/database_fixture.hpp"

namespace udl::test {
namespace {

struct UsersTables : OnDatabase {
  void given(const std::string& statements) const { static_cast<void>(query(statements)); }
};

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
  expect_refusal("?- +other(a), +t(07, b).", "would not keep t(07, b)");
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
  expect_refusal("?- n(X, Y).", "table n, column b: a NULL");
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
  std::vector<Diagnostic> warnings;
  EXPECT_EQ(shown(store, file.dump({}, &warnings)), "emp_man(1), orderItem(1)");
  EXPECT_THAT(shown(warnings), testing::HasSubstr("odd name is left out"));
  expect_refusal("?- orderitem(X), -orderItem(X).", "could hold");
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
