// Bound arguments become lookups, which find what a whole read would.
#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <random>

#include "tests/solver/storage/database_fixture.hpp"
#include "tests/support/scale.hpp"

namespace udl::test {
namespace {

/// SQL for the numbers 1 to `count`, as the column `i` of the table `n`.
std::string counting_to(std::size_t count) {
  return fmt::format("WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {}) ", count);
}

struct Lookups : OnDatabase {
  /// A chain n1, n2, ... in a plain table.
  void given_chain(std::size_t length) {
    run("e(n0, n1). ?- true.");
    given(counting_to(length) + "INSERT INTO e SELECT 'n' || i, 'n' || (i + 1) FROM n");
  }

  /// Each row that is read leaves its constants in the store.
  [[nodiscard]] bool has_read(std::string_view text) const { return store.find(text).has_value(); }
};

constexpr auto stored_cells = std::to_array<std::string_view>({"NULL",
                                                               "'null'",
                                                               "'NULL'",
                                                               "''",
                                                               "'a'",
                                                               "'A'",
                                                               "'a '",
                                                               "'Zoë'",
                                                               "'a' || char(0) || 'b'",
                                                               "'a' || char(0) || 'c'",
                                                               "5",
                                                               "'5'",
                                                               "5.0",
                                                               "'5.0'",
                                                               "'05'",
                                                               "' 5'",
                                                               "0",
                                                               "0.0",
                                                               "-0.0",
                                                               "'-0.0'",
                                                               "0.1 + 0.2",
                                                               "0.3",
                                                               "9e999",
                                                               "'Inf'",
                                                               "1e22",
                                                               "'1.0e+22'",
                                                               "9007199254740993",
                                                               "9007199254740992.0",
                                                               "9223372036854775807",
                                                               "9223372036854775808.0",
                                                               "-9223372036854775808"});

/// `t(a, b)` with any types, collations and indexes. It is large enough to be looked up.
std::string any_indexed_table(std::mt19937_64& random) {
  const auto pick = [&](const auto& choices) { return choices[random() % choices.size()]; };
  constexpr auto types = std::to_array<std::string_view>(
      {"", "BLOB", "ANY", "TEXT", "INTEGER", "REAL", "NUMERIC", "TEXT NOT NULL"});
  constexpr auto collations =
      std::to_array<std::string_view>({"", "", "COLLATE NOCASE", "COLLATE RTRIM"});
  constexpr auto shapes = std::to_array<std::string_view>({
      "t(a {0} {1}, b {2}); CREATE INDEX i ON t(a {3})",
      "t(a {0} {1}, b {2}); CREATE INDEX i ON t(b {3} DESC, a)",
      "t(a {0} {1}, b {2}); CREATE INDEX i ON t(a {3}, length(b)); CREATE INDEX j ON t(b, b)",
      "t(a {0} {1}, b {2} UNIQUE); CREATE INDEX i ON t(a {3}) WHERE b > 0",
      "t(a {0} {1}, b {2}, PRIMARY KEY (a {3}, b))",
      "t(a {0} {1}, b {2}, PRIMARY KEY (a {3}, b)) WITHOUT ROWID; CREATE INDEX i ON t(b)",
      "t(a ANY {1}, b ANY, UNIQUE (a {3}, b)) STRICT",
      "t(a INTEGER PRIMARY KEY, b {2} {1}); CREATE INDEX i ON t(b {3})",
  });
  const auto parts = std::array{pick(types), pick(collations), pick(types), pick(collations)};
  const std::string_view shape = pick(shapes);
  std::string sql = random() % 4 == 0 ? "PRAGMA encoding = 'UTF-16';" : "";
  sql += "PRAGMA synchronous = OFF; BEGIN; CREATE TABLE " +
         fmt::format(fmt::runtime(shape), parts[0], parts[1], parts[2], parts[3]) + ";";
  for (int row = 0; row < 60; ++row) {
    const std::string key = shape.starts_with("t(a INTEGER") ? std::to_string(row % 8)
                                                             : std::string(pick(stored_cells));
    sql += fmt::format("INSERT OR IGNORE INTO t VALUES ({}, {});", key, pick(stored_cells));
  }
  return sql + counting_to(1000) + "INSERT INTO t SELECT 100 + i, 5000 + i FROM n; COMMIT;" +
         (random() % 2 == 0 ? "ANALYZE" : "");
}

TEST_F(Lookups, FindWhatAWholeReadWouldInAnyTable) {
  // `{0}` and `{1}` are constants.
  constexpr auto goals = std::to_array<std::string_view>({
      "?- t({0}, B).",
      "?- t(A, {0}).",
      "?- t({0}, {1}).",
      "?- t({0}, B), t(B, C).",
      "?- t({0}, B), not t(B, _).",
      "?- t(A, {0}), not t(A, {1}).",
      "p(X, Y) :- t(X, Y). p(X, Z) :- p(X, Y), t(Y, Z). ?- p({0}, Z).",
      "p(X, Y) :- t(X, Y). p(X, Z) :- t(X, Y), not t(Y, X), p(Y, Z). ?- p({0}, Z).",
  });
  std::mt19937_64 random(3);
  std::size_t answered_by_lookups = 0;
  const std::size_t rounds = std::max<std::size_t>(scaled(100), 10);
  for (std::size_t round = 0; round < rounds; ++round) {
    std::filesystem::remove(path);
    given(any_indexed_table(random));
    SCOPED_TRACE(query("SELECT sql FROM sqlite_master"));
    Program whole{.facts = file.dump()};
    const Rows& rows = whole.facts.begin()->second;
    std::vector<Symbol> constants{store.intern("5"), store.intern("5.0"), store.intern("null")};
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (store.text(rows[row][1]).size() < 4 || !store.text(rows[row][1]).starts_with('5')) {
        constants.insert(constants.end(), rows[row].begin(), rows[row].end());
      }
    }
    for (std::size_t trial = 0; trial < 2 * goals.size(); ++trial) {
      const auto any = [&] {
        return to_string(store, as_constant(constants[random() % constants.size()]));
      };
      const std::string first = any();
      const std::string text = fmt::format(fmt::runtime(goals[trial % goals.size()]), first, any());
      const Program program = parse_program(store, text);
      whole.rules = program.rules;
      const std::string expected = listed(store, dry_run(store, whole, program.goals.front()));
      // A store of its own shows whether the table was read whole.
      Store own;
      const Program again = parse_program(own, text);
      Outcome found = DatabaseFile(own, path).run(again, again.goals.front());
      ASSERT_EQ(listed(own, std::move(found)), expected) << text;
      answered_by_lookups += !expected.empty() && !own.find("777") && !own.find("777.0") ? 1U : 0U;
    }
  }
  EXPECT_GT(answered_by_lookups, 2 * rounds);
}

TEST_F(Lookups, FollowARecursionWithoutReadingTheRest) {
  given_chain(3000);
  for (const char* const step : {"path(X, Y), e(Y, Z)", "e(X, Y), path(Y, Z)"}) {
    const std::string rules = fmt::format("path(X, Y) :- e(X, Y). path(X, Z) :- {}. ", step);
    EXPECT_EQ(run(rules + "?- path(n2998, Z)."), "Z = n2999; Z = n3000; Z = n3001");
    EXPECT_EQ(run(rules + "?- +e(n3000, n2950), not path(n2950, n3000)."), "");
    EXPECT_EQ(run(rules + "?- +e(n5, n2950), not path(n2950, n5)."), "true");
  }
  EXPECT_FALSE(has_read("n1500"));
}

TEST_F(Lookups, GiveWayToAWholeReadAndDeriveNoMoreThanTheChainIsLong) {
  given_chain(3000);
  const std::string rules = "path(X, Y) :- e(X, Y). path(X, Z) :- path(X, Y), e(Y, Z). ";
  EXPECT_EQ(run(rules + "?- path(n1000, n3001).", {.limits = {.max_rows = 20'000}}), "true");
  EXPECT_TRUE(has_read("n500"));
}

TEST_F(Lookups, TakeTheirKeysFromASmallTable) {
  given_chain(3000);
  EXPECT_EQ(run("few(n7). few(n9). ?- e(X, Y), few(X)."), "X = n7, Y = n8; X = n9, Y = n10");
  EXPECT_FALSE(has_read("n1500"));
}

TEST_F(Lookups, NameAMissingIndexWhichThenChangesNoCell) {
  given_chain(3000);
  given("INSERT INTO e VALUES ('6', 'six'); CREATE TABLE u(v)");
  const Options stats{.on_costs = [](auto /*costs*/) {}};
  run("?- e(X, n9).");
  run("?- e(X, n9), e(A, B).", stats);
  run("?- e(n9, Y).", stats);
  EXPECT_THAT(warnings, testing::IsEmpty());
  run("?- e(X, n9).", stats);
  const std::string index = R"(CREATE INDEX "e_by_c2" ON "e" ("c2"))";
  EXPECT_EQ(shown(warnings), "note: table e is read whole for want of an index: " + index + "\n");
  given(index + "; INSERT INTO e VALUES ('unread', 'unread')");
  EXPECT_EQ(run("?- e(X, six), +u(X)."), "X = 6");
  EXPECT_FALSE(has_read("unread"));
  EXPECT_EQ(query("SELECT quote(v) FROM u"), "6\n");
}

TEST_F(Lookups, CarryCellsOverWithTheirClass) {
  given("CREATE TABLE t(k INTEGER PRIMARY KEY, v); CREATE TABLE u(k, v);" + counting_to(3000) +
        "INSERT INTO t SELECT i, iif(i % 2, 5, '5') FROM n");
  run("?- t(1, V), +u(one, V). ?- t(2, V), +u(two, V).");
  EXPECT_EQ(query("SELECT k, quote(v) FROM u"), "one|5\ntwo|'5'\n");
  EXPECT_FALSE(has_read("1500"));
}

TEST_F(Lookups, SeeAFileThatWasChangedOrReplacedBetweenGoals) {
  given_chain(300);
  EXPECT_EQ(run("?- e(n7, Y)."), "Y = n8");
  given("DROP TABLE e; CREATE TABLE e(a, b); INSERT INTO e VALUES ('n7', 'other')");
  EXPECT_EQ(run("?- e(n7, Y)."), "Y = other");
  sql(path + ".new", "CREATE TABLE e(a, b); INSERT INTO e VALUES ('n7', 'third')");
  std::filesystem::rename(path + ".new", path);
  EXPECT_EQ(run("?- e(n7, Y), +e(Y, n7)."), "Y = third");
  EXPECT_EQ(query("SELECT count(*) FROM e"), "2\n");
  std::filesystem::remove(path);
  EXPECT_EQ(run("?- e(n7, Y)."), "");
}

}  // namespace
}  // namespace udl::test
