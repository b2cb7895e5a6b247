// A cell that a goal carries over keeps its value and its storage class. The judge is SQLite's own
// interface: cells go in and come out as their type and their bits.
#include <fmt/format.h>
#include <sqlite3.h>

#include <array>
#include <bit>
#include <cmath>
#include <filesystem>
#include <limits>
#include <memory>
#include <random>
#include <variant>

#include "tests/solver/storage/database_fixture.hpp"
#include "tests/support/scale.hpp"

namespace udl::test {
namespace {

using RawCell = std::variant<std::nullptr_t, std::int64_t, double, std::string>;

class RawClient {
 public:
  explicit RawClient(const std::string& path) : connection_(nullptr, sqlite3_close) {
    sqlite3* connection = nullptr;
    sqlite3_open(path.c_str(), &connection);
    connection_.reset(connection);
  }

  /// Runs one statement with `cell` as its parameter, and describes the cells of its result.
  std::vector<std::string> run(const std::string& sql, const RawCell& cell = nullptr) {
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr);
    if (const auto* const integer = std::get_if<std::int64_t>(&cell)) {
      sqlite3_bind_int64(statement, 1, *integer);
    } else if (const auto* const real = std::get_if<double>(&cell)) {
      sqlite3_bind_double(statement, 1, *real);
    } else if (const auto* const text = std::get_if<std::string>(&cell)) {
      sqlite3_bind_text(statement, 1, text->data(), static_cast<int>(text->size()), nullptr);
    }
    std::vector<std::string> cells;
    int result = SQLITE_OK;
    while ((result = sqlite3_step(statement)) == SQLITE_ROW) {
      for (int column = 0; column < sqlite3_column_count(statement); ++column) {
        cells.push_back(describe(statement, column));
      }
    }
    EXPECT_EQ(result, SQLITE_DONE) << sql << ": " << sqlite3_errmsg(connection_.get());
    sqlite3_finalize(statement);
    return cells;
  }

 private:
  static std::string describe(sqlite3_stmt* statement, int column) {
    const int type = sqlite3_column_type(statement, column);
    if (type == SQLITE_FLOAT) {
      return fmt::format("real {:a}", sqlite3_column_double(statement, column));
    }
    if (type == SQLITE_NULL) {
      return "NULL";
    }
    const auto* const text = reinterpret_cast<const char*>(sqlite3_column_text(statement, column));
    return (type == SQLITE_INTEGER ? "integer " : "text ") +
           std::string(text, static_cast<std::size_t>(sqlite3_column_bytes(statement, column)));
  }

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

const auto& one_of(std::mt19937_64& random, const auto& choices) {
  return choices[random() % choices.size()];
}

RawCell any_cell(std::mt19937_64& random) {
  using Integer = std::numeric_limits<std::int64_t>;
  using Real = std::numeric_limits<double>;
  static const std::vector<RawCell> extremes{nullptr,
                                             "null",
                                             "NULL",
                                             "",
                                             "a",
                                             "A",
                                             "a ",
                                             "Zoë 😀",
                                             std::string("a\0b", 3),
                                             std::string("5\0", 2),
                                             "nan",
                                             "Inf",
                                             "-Inf",
                                             "5",
                                             "5.0",
                                             "05",
                                             " 5",
                                             "1e3",
                                             "19.90",
                                             "-0.0",
                                             "0.3",
                                             "9223372036854775807",
                                             "9223372036854775808",
                                             std::int64_t{0},
                                             std::int64_t{5},
                                             Integer::min(),
                                             Integer::max(),
                                             (std::int64_t{1} << 53U) + 1,
                                             0.0,
                                             -0.0,
                                             5.0,
                                             0.3,
                                             0.1 + 0.2,
                                             1e15,
                                             1e22,
                                             0x1p63,
                                             -0x1p63,
                                             0x1p-44,
                                             1700000000.123456,
                                             Real::max(),
                                             Real::min(),
                                             Real::denorm_min(),
                                             Real::infinity(),
                                             -Real::infinity()};
  const auto real = std::bit_cast<double>(random());
  switch (random() % 6) {
    case 0:
      return std::isnan(real) ? 1.5 : real;
    case 1:
      return std::bit_cast<std::int64_t>(random()) >> (random() % 64);
    default:
      return one_of(random, extremes);
  }
}

constexpr auto column_types = std::to_array<std::string_view>(
    {"", "BLOB", "TEXT", "INTEGER", "REAL", "NUMERIC", "COLLATE NOCASE", "TEXT COLLATE RTRIM"});

/// `t(k, s, v)`, where `v` has the type.
std::string any_table(std::mt19937_64& random, std::string_view name, std::string_view type) {
  constexpr auto shapes = std::to_array<std::string_view>(
      {"{}(k, s, v {})", "{}(k PRIMARY KEY, s, v {})", "{}(k INTEGER PRIMARY KEY, s, v {})",
       "{}(k INT PRIMARY KEY, s, v {}) WITHOUT ROWID", "{}(k, s, v {}, UNIQUE (v, k))"});
  if (type.empty() && random() % 3 == 0) {
    return fmt::format("CREATE TABLE {}(k ANY UNIQUE, s TEXT, v ANY) STRICT", name);
  }
  return "CREATE TABLE " + fmt::format(fmt::runtime(one_of(random, shapes)), name, type);
}

struct CarriedCells : OnDatabase {
  /// Makes `t`, filled with the cells, and an empty `u`.
  RawClient fill(std::mt19937_64& random, std::string_view from, std::string_view to, int rows) {
    std::filesystem::remove(path);
    RawClient client(path);
    client.run(random() % 4 == 0 ? "PRAGMA encoding = 'UTF-16'" : "PRAGMA encoding = 'UTF-8'");
    client.run("PRAGMA synchronous = OFF");
    client.run(any_table(random, "t", from));
    client.run(any_table(random, "u", to));
    for (int key = rows; key > 0; --key) {
      client.run(fmt::format("INSERT INTO t VALUES ({}, 'old', ?)", key), any_cell(random));
    }
    return client;
  }
};

TEST_F(CarriedCells, KeepTheirValueAndClassInAnyMoveAndItsUndo) {
  // Each goal, and the table where the cells end.
  constexpr auto moves = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"?- t(K, old, V), -t(K, old, V), +t(K, new, V).", "SELECT k, v FROM t"},
      {"?- t(K, S, V), -t(K, S, V), +u(K, S, V).", "SELECT k, v FROM u"},
      {"?- t(K, _, V), +u(K, new, V).", "SELECT k, v FROM u"},
      {"?- t(K, S, V), -t(K, S, V), +fresh(V, K).", "SELECT c2, c1 FROM fresh"},
      {"m(K, V) :- -t(K, old, V), +u(K, new, V). ?- t(K, _, V), m(K, V).", "SELECT k, v FROM u"},
      {"#table p \"t\" (v, k). ?- p(V, K), -p(V, K), +u(K, new, V).", "SELECT k, v FROM u"},
  });
  std::mt19937_64 random(1);
  for (std::size_t round = 0; round < scaled(200); ++round) {
    const std::string_view type = one_of(random, column_types);
    RawClient client = fill(random, type, random() % 2 == 0 ? type : "", 30);
    const auto& [text, result] = one_of(random, moves);
    SCOPED_TRACE(
        fmt::format("round {}: {}\n{}", round, text, query("SELECT sql FROM sqlite_master")));
    const auto cells = client.run("SELECT k, v FROM t ORDER BY 1");
    const auto rows = client.run("SELECT * FROM t");
    const Outcome undo = run_for_undo(std::string(text));
    ASSERT_EQ(client.run(std::string(result) + " ORDER BY 1"), cells);
    file.commit(parse_program(store, text), undo);
    ASSERT_EQ(client.run("SELECT * FROM t"), rows);
    ASSERT_THAT(client.run("SELECT * FROM u"), testing::IsEmpty());
  }
}

/// Whether a cell that a column has converted is the same number.
bool is_same_number(const std::string& before, const std::string& after) {
  const auto number = [](const std::string& cell, bool as_real) -> long double {
    const std::string numeral = cell.substr(cell.find(' '));
    return as_real && cell.starts_with("text") ? std::strtod(numeral.c_str(), nullptr)
                                               : std::strtold(numeral.c_str(), nullptr);
  };
  const bool real = before.starts_with("real") || after.starts_with("real");
  return before.front() != after.front() && before != "NULL" && after != "NULL" &&
         number(before, real) == number(after, real);
}

TEST_F(CarriedCells, KeepTheirValueInAColumnOfAnotherTypeOrAreRefused) {
  std::mt19937_64 random(2);
  std::array<std::size_t, 2> converted_and_refused{};
  for (std::size_t round = 0; round < std::max<std::size_t>(scaled(40), 8); ++round) {
    RawClient client = fill(random, "", column_types[2 + (round % 4)], 12);
    for (int key = 1; key <= 12; ++key) {
      const auto cell_in = [&](std::string_view table) {
        return client.run(fmt::format("SELECT v FROM {} WHERE k = {}", table, key));
      };
      const std::string before = cell_in("t").at(0);
      SCOPED_TRACE(before + "\n" + query("SELECT sql FROM sqlite_master"));
      const std::string error =
          refusal([&] { run(fmt::format("?- t({0}, S, V), +u({0}, S, V).", key)); });
      if (error != "no error") {
        EXPECT_THAT(error, testing::HasSubstr("table u, column v"));
        EXPECT_THAT(cell_in("u"), testing::IsEmpty());
        ++converted_and_refused[1];
      } else if (const std::string after = cell_in("u").at(0); after != before) {
        EXPECT_TRUE(is_same_number(before, after)) << after;
        ++converted_and_refused[0];
      }
    }
  }
  EXPECT_THAT(converted_and_refused, testing::Each(testing::Gt(0)));
}

TEST_F(CarriedCells, ARealReadsAsSqlitePrintsItWhereThatConvertsBack) {
  given(
      "CREATE TABLE t(v); INSERT INTO t VALUES (0.3), (0.1 + 0.2), (7.0), (1e15), (1e-5),"
      "(9007199254740992.0), (-9e999), (123456789012345.0)");
  EXPECT_EQ(state(),
            R"(t("-Inf"), t("0.3"), t("0.30000000000000004"), t("1.0e+15"), t("1.0e-05"), )"
            R"(t("123456789012345.0"), t("7.0"), t("9007199254740992.0"))");
  run(R"(?- -t("0.3").)");
  EXPECT_EQ(query("SELECT v = 0.3 FROM t WHERE v BETWEEN 0.1 AND 1"), "0\n");
}

TEST_F(CarriedCells, ANewPlainNumberIsANumber) {
  given(
      "CREATE TABLE t(v CHECK (v != -5)); CREATE TABLE s(v ANY) STRICT;"
      "CREATE TABLE label(v TEXT); INSERT INTO label VALUES ('5')");
  run(R"(?- label(_), +t(5), +t("2.5"), +t(07), +t("1.10"), +t("Inf"), +s(5).)");
  EXPECT_EQ(query("SELECT quote(v) FROM t; SELECT quote(v) FROM s"),
            "'07'\n'1.10'\n2.5\n5\n'Inf'\n5\n");
  expect_refusal("?- +t(-5).", "CHECK");
  // A plain table holds constants, so those from it count as new.
  run("e(6). ?- true. ?- e(X), +s(X).");
  EXPECT_EQ(query("SELECT quote(v) FROM s"), "5\n6\n");
}

TEST_F(CarriedCells, ARealColumnTakesAnySpellingThatItCanHold) {
  given("CREATE TABLE t(v REAL)");
  run(R"(?- +t(20), +t("2e1"), +t("19.90"), +t("+.5"), +t("0.10000000000000001").)");
  run(R"(?- +t("20.00"), -t(20).)");
  EXPECT_EQ(state(), R"(t("0.1"), t("0.5"), t("19.9"), t("20.0"))");
  run(R"(?- -t(20), +t("Inf").)");
  EXPECT_EQ(query("SELECT count(*), max(v) = 9e999 FROM t"), "4|1\n");
  for (const char* const number :
       {"9007199254740993", "0.12345678901234567891", "1e999", "1e-999"}) {
    expect_refusal(fmt::format("?- +t(\"{}\").", number), "table t, column v: it cannot hold");
  }
}

TEST_F(CarriedCells, FollowTheirVariablesThroughRules) {
  given("CREATE TABLE t(a, b); INSERT INTO t VALUES (5, '5'); CREATE TABLE u(a, b)");
  run("get(X, Y) :- t(X, Z), Y = Z. put(X, Y) :- +u(Y, X). ?- get(A, B), put(A, B).");
  EXPECT_EQ(query("SELECT quote(a), quote(b) FROM u"), "'5'|5\n");
}

TEST_F(CarriedCells, TakeNoClassFromATableThatOnlyFiltersThem) {
  given(
      "CREATE TABLE a(k, v); INSERT INTO a VALUES (1, '5'), (2, 6), (3, NULL); CREATE TABLE b(k, "
      "v);"
      "CREATE TABLE texts(v TEXT); INSERT INTO texts VALUES ('6')");
  const std::string get = "plain(5). plain(null). get(K, V) :- a(K, V). ";
  run(get + "?- get(1, V), plain(V), +b(1, V).");
  expect_refusal(get + "?- get(3, V), plain(V), +b(3, V).", "null comes both");
  expect_refusal(get + "?- get(K, V), texts(V), +b(K, V).", "6 comes both");
  expect_refusal("put(K, V) :- texts(V), +b(K, V). ?- a(K, V), put(K, V).", "6 comes both");
  run("put(V) :- texts(V), +b(t, V). put(V) :- a(2, V), +b(a, V). ?- put(V).");
  EXPECT_EQ(query("SELECT k, quote(v) FROM b"), "1|'5'\na|6\nt|'6'\n");
}

TEST_F(CarriedCells, ANewFractionThatStaysATextGetsAWarning) {
  given("CREATE TABLE t(v); INSERT INTO t VALUES ('1.10'); CREATE TABLE u(v)");
  run("?- t(V), +u(V), +u(07).");
  EXPECT_THAT(warnings, testing::IsEmpty());
  run(R"(?- +u("-2.50").)");
  EXPECT_THAT(shown(warnings), testing::HasSubstr(R"(column v: "-2.50" goes in as a text)"));
}

TEST_F(CarriedCells, OneTextInTwoClassesIsRefusedUnlessTheRowIsKnown) {
  given(
      "CREATE TABLE t(k, v); INSERT INTO t VALUES ('a', 5), ('b', '5'), ('c', NULL), ('d', 'null');"
      "CREATE TABLE u(v); CREATE TABLE n(v INTEGER)");
  expect_refusal("?- t(_, V), V != null, +u(V).", "table u, column v: 5 comes both");
  expect_refusal("?- t(_, V), V != 5, +n(V).", "--null");
  run("?- t(_, V), V != null, +n(V). ?- t(b, V), +u(V). ?- t(d, V), +u(V).");
  EXPECT_EQ(query("SELECT quote(v) FROM n; SELECT quote(v) FROM u"), "5\n'5'\n'null'\n");
}

TEST_F(CarriedCells, NullIsAConstantAndTheTextNullStaysAText) {
  given(
      "CREATE TABLE t(k, v); CREATE INDEX i ON t(v); INSERT INTO t VALUES ('a', NULL), ('b', "
      "'null');"
      "CREATE TABLE word(v TEXT NOT NULL); CREATE TABLE number(v INTEGER NOT NULL)");
  run("?- -t(a, null), +t(c, null). ?- -t(b, null), +t(d, null). ?- +t(e, null), +word(null).");
  EXPECT_EQ(query("SELECT k, quote(v) FROM t ORDER BY k; SELECT quote(v) FROM word"),
            "c|NULL\nd|'null'\ne|NULL\n'null'\n");
  run("?- -word(null).");
  expect_refusal("?- t(c, V), +word(V).", "table word, column v: null stands for NULL");
  expect_refusal("?- +number(null).", "table number, column v: null stands for NULL");
  run("plain(a). ?- t(c, V), +plain(V).");
  EXPECT_THAT(shown(warnings), testing::HasSubstr("as the text 'null'"));
  file = DatabaseFile(store, path, {.null_text = ""});
  EXPECT_EQ(run(R"(?- t(K, ""), -t(K, ""), +t(f, null).)"), "K = c; K = e");
  EXPECT_EQ(query("SELECT k, quote(v) FROM t ORDER BY k"), "d|'null'\nf|'null'\n");
}

}  // namespace
}  // namespace udl::test
