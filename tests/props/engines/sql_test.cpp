#include <gmock/gmock.h>

#include <future>

#include "props/src/engines/lowering/schema.hpp"
#include "props/src/engines/postgres_server.hpp"
#include "tests/props/engines/installed.hpp"
#include "tests/support/scale.hpp"

namespace udl::engines {
namespace {

/// Each test has a database of its own, which outlives its sessions.
class OnDatabase : public OnEngine {
 protected:
  static bool is_sqlite() { return GetParam() == "sqlite"; }

  static std::string script(const std::string& text, const std::vector<std::string>& parts = {}) {
    return exported(GetParam(), text, parts);
  }

  /// Unless it `bails`, the shell goes on after an error.
  props::Finished session(const std::string& statements, bool bails = true) const {
    props::Invocation client{.input = statements, .folder = folder.path()};
    if (is_sqlite()) {
      client.command = {"sqlite3", "-init", "/dev/null", bails ? "-bail" : "-batch", "test.db"};
    } else {
      static const PostgresServer server(props::find_program("psql").value(),
                                         std::chrono::minutes(2));
      const std::string schema = '"' + folder.path().filename().string() + '"';
      client.command = {"psql", "-XqAt", "-v", bails ? "ON_ERROR_STOP=1" : "ON_ERROR_STOP=0"};
      client.input = "CREATE SCHEMA IF NOT EXISTS " + schema + "; SET search_path = " + schema +
                     ";\n" + statements;
      server.direct(client);
    }
    return props::run_process(client);
  }

  std::string output_of(const std::string& statements) const {
    const auto run = session(statements);
    EXPECT_EQ(run.code, 0) << run.errors;
    return run.output;
  }

  /// The rows that PostgreSQL reads and writes for the goal, or SQLite's steps in twenties.
  [[nodiscard]] long work_for(std::string goal) const {
    if (is_sqlite()) {
      return std::ranges::count(output_of(".progress 20 --limit 100000\n" + goal), 'P');
    }
    goal.insert(goal.find("COMMIT;"),
                "SELECT sum(seq_tup_read + coalesce(idx_tup_fetch, 0) + n_tup_ins) "
                "FROM pg_stat_xact_user_tables;\n");
    return std::stol(output_of(goal));
  }

  props::ScratchFolder folder;
};

TEST_P(OnDatabase, EachGoalSeesWhatTheLastOneLeft) {
  EXPECT_EQ(output_of(script("f(a). p(X) :- f(X), -f(X), +g(X)."
                             "?- p(X). ?- g(X), +f(X), not f(X). ?- f(X), +h(X), (g(X))."
                             "q(b) :- +f(b), -g(a). q(c) :- -f(b). ?- q(X). ?- g(X), h(X).")),
            "commit\nanswer|a\n"
            "commit\nanswer|a\n"
            "commit\nanswer|a\n"
            "abort|conflict|f\n"
            "commit\nanswer|a\n");
}

TEST_P(OnDatabase, ViewsStayRightWhenTheDataChanges) {
  const std::string program = "e(a). new(X) :- not e(X). ?- f(X), new(X).";
  EXPECT_EQ(output_of(script(program, {"facts", "rules"}) + "INSERT INTO f VALUES ('a'), ('k');\n" +
                      script(program, {"goals"}) + "SELECT * FROM \"new\";"),
            "commit\nanswer|k\nk\n");
}

TEST_P(OnDatabase, ACompiledProgramRefusesDataOutsideItsUniverse) {
  const std::string program =
      "#universe a, b. t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), t(Y, Z). ?- t(a, X).";
  const std::string goal = script(program, {"goals"});
  EXPECT_EQ(output_of(script(program, {"facts", "rules"}) + "INSERT INTO e VALUES ('a', 'b');\n" +
                      goal + "INSERT INTO e VALUES ('b', 'k');\n" + goal),
            "commit\nanswer|b\nabort|outside-universe|e\n");
}

TEST_P(OnDatabase, TakesMoreRulesAndTestsThanOneUnionOrConditionHolds) {
  std::string program = "e(0). e(700). e(2000).";
  std::string tests;
  for (int i = 1; i <= 1100; ++i) {
    program += i <= 600 ? "p(" + std::to_string(i) + ") :- true." : "";
    tests += ", X != " + std::to_string(i);
  }
  expect_agreement(program + "p(X) :- e(X)" + tests + ". ?- p(X).");
}

TEST_P(OnDatabase, TakesTheDeepestFormulaThatTheExportAllows) {
  std::string formula = "e(X6, X6)";
  for (int depth = 6; depth > 0; --depth) {
    const auto outer = "X" + std::to_string(depth - 1);
    const auto inner = "X" + std::to_string(depth);
    formula = "z, not exists " + inner + " (e(" + outer + ", " + inner + "), " + formula + ")";
  }
  expect_agreement("z. e(a, b). e(b, b). p(a). p(X0) :- p(Y), e(Y, X0), " + formula +
                   ". ?- p(X0), +f(X0), " + formula + ".");
}

// Written out, the last predicate would read the first 3^20 times.
TEST_P(OnDatabase, PredicatesThatAreReadOftenAreEvaluatedOnce) {
  std::string program = "e(a, b). e(b, a). p0(X, Y) :- e(X, Y). p0(X, Z) :- p0(X, Y), e(Y, Z).";
  for (int level = 1; level <= 20; ++level) {
    const auto lower = "p" + std::to_string(level - 1);
    program += "p" + std::to_string(level) + "(X, Z) :- " + lower + "(X, Y), " + lower +
               "(Y, Z), not " + lower + "(X, k).";
  }
  expect_agreement(program + "q(X) :- p20(a, X), +f(X). ?- q(X).");
}

TEST_P(OnDatabase, AViewHoldsTheAnswersOfItsPredicate) {
  const props::Suite suite{.options = {.universes = props::Universes::Finite, .updates = false},
                           .cases = test::scaled(30)};
  const auto check = [&](const props::TestCase& made) {
    Store& store = *made.subject.store;
    Program program = made.subject.program;
    const std::string view(store.text(store.predicate(program.rules.back().head)));
    const std::size_t arity = store.children(program.rules.back().head).size();
    program.goals = general_goals(store, {.rules = {program.rules.back()}});
    const std::string select = arity == 0 ? "SELECT 'answer'" : "SELECT 'answer', *";
    const std::string output =
        output_of((is_sqlite() ? ".open\n" : "SET search_path = pg_temp;\n") +
                  props::export_program(store, program, GetParam()).text + "SELECT 'commit';\n" +
                  select + " FROM \"" + view + "\";");
    const auto middle = output.find("commit\n", 1);
    EXPECT_THAT(lines_of(output.substr(middle)),
                testing::UnorderedElementsAreArray(lines_of(output.substr(0, middle))))
        << made.name;
  };
  props::generate_tests(suite, check, {.engine = GetParam()});
}

constexpr const char* finish_jobs = "?- job(X), -job(X), +done(X).";

TEST_P(OnDatabase, AGoalThatFailsChangesNothingAndReportsNothing) {
  output_of(
      "CREATE TABLE job (c1 TEXT); INSERT INTO job VALUES ('a');"
      "CREATE TABLE known (c1 TEXT PRIMARY KEY);");
  const std::string goal =
      (is_sqlite() ? "PRAGMA foreign_keys = ON;\n" : "") + script(finish_jobs, {"goals"});
  for (const std::string columns :
       {"c1 TEXT CHECK (c1 <> 'a')", "other TEXT", "c1 TEXT REFERENCES known",
        "c1 TEXT REFERENCES known DEFERRABLE INITIALLY DEFERRED"}) {
    output_of("DROP TABLE IF EXISTS done; CREATE TABLE done (" + columns + ");");
    EXPECT_NE(session(goal).code, 0) << columns;
    EXPECT_EQ(session(goal).output, "") << columns;
    EXPECT_EQ(session(goal, false).output, "") << columns;
    EXPECT_EQ(output_of("SELECT * FROM job; SELECT count(*) FROM done;"), "a\n0\n") << columns;
  }
  output_of("CREATE TABLE answer_marked (c1 TEXT);");
  session(goal, false);
  EXPECT_EQ(output_of("SELECT count(*) FROM answer_marked; DROP TABLE answer_marked;"), "0\n");
  EXPECT_EQ(session(script("p(X) :- absent(X). ?- job(X), not p(X).", {"goals"}), false).output,
            "");
}

TEST_P(OnDatabase, AGoalWaitsForAnotherWriterAndSeesItsChanges) {
  output_of(script(std::string("job(a). ") + finish_jobs, {"facts"}));
  auto writer = std::async(std::launch::async, [&] {
    return output_of(std::string("BEGIN; UPDATE job SET c1 = 'b';\n") +
                     (is_sqlite() ? ".shell" : "\\!") + " touch locked; sleep 1\nCOMMIT;");
  });
  while (!std::filesystem::exists(folder.path() / "locked") &&
         writer.wait_for(std::chrono::milliseconds(10)) == std::future_status::timeout) {
  }
  EXPECT_EQ(output_of(script(finish_jobs, {"goals"})), "commit\nanswer|b\n");
}

TEST_P(OnDatabase, ForeignKeysAreCheckedAfterAllChanges) {
  // Whatever the order of the tables, some change comes before one that it needs.
  output_of(
      "CREATE TABLE m (c1 TEXT PRIMARY KEY, c2 TEXT);"
      "CREATE TABLE a (c1 TEXT REFERENCES m); CREATE TABLE z (c1 TEXT REFERENCES m);"
      "CREATE TABLE r (c1 TEXT REFERENCES m ON DELETE RESTRICT);");
  EXPECT_EQ(output_of((is_sqlite() ? "PRAGMA foreign_keys = ON;\n" : "") +
                      script("?- +a(k), +m(k, old), +z(k), +m(j, old), +r(j)."
                             "?- -m(k, old), +m(k, new). ?- m(k, X), a(k), z(k)."
                             "?- -a(k), -m(k, new), -z(k), -m(j, old), -r(j). ?- m(X, Y).",
                             {"goals"})),
            "commit\nanswer\ncommit\nanswer\ncommit\nanswer|new\ncommit\nanswer\ncommit\n");
}

TEST_P(OnDatabase, ACascadeSparesWhatTheGoalInserts) {
  output_of(
      "CREATE TABLE m (c1 TEXT PRIMARY KEY, c2 TEXT);"
      "CREATE TABLE a (c1 TEXT REFERENCES m ON DELETE CASCADE, c2 TEXT);"
      "INSERT INTO m VALUES ('k', 'old'); INSERT INTO a VALUES ('k', 'old');");
  EXPECT_EQ(output_of((is_sqlite() ? "PRAGMA foreign_keys = ON;\n" : "") +
                      script("?- -m(k, old), +m(k, new), +a(k, new). ?- a(k, X).", {"goals"})),
            "commit\nanswer\ncommit\nanswer|new\n");
}

TEST_P(OnDatabase, ConstantsArriveWhateverTheSettings) {
  std::string many;
  for (int i = 0; i < 1200; ++i) {
    many += "\\t";
  }
  const std::string setting =
      is_sqlite() ? "PRAGMA encoding = 'UTF-16';\n" : "SET standard_conforming_strings = off;\n";
  EXPECT_EQ(output_of(setting + script(R"(e("a\tb\\'ë"). e("\\"). e(")" + many + "\"). ?- e(X).")),
            "commit\nanswer|" + std::string(1200, '\t') + "\nanswer|\\\nanswer|a\tb\\'ë\n");
}

TEST_P(OnDatabase, RecursionReadsColumnsOfAnyTextType) {
  const std::string type = is_sqlite() ? "VARCHAR(9)" : "VARCHAR(9) COLLATE \"C\"";
  EXPECT_EQ(output_of("CREATE TABLE e (c1 " + type + ", c2 " + type + ");" +
                      "INSERT INTO e VALUES ('a', 'b'), ('b', 'c');" +
                      script("r(a). r(Y) :- r(X), e(X, Y). t(X, Y) :- e(X, Y)."
                             "t(X, k) :- e(X, Y), t(Y, _). ?- r(X), t(X, k).",
                             {"indexes", "rules", "goals"})),
            "commit\nanswer|a\n");
}

TEST_P(OnDatabase, AnIndexTakesALongText) {
  std::string text;
  for (unsigned number = 1; text.size() < 20'000; number *= 69069U) {
    text += std::to_string(number);
  }
  expect_agreement("e(a, x" + text + "). p(X) :- e(X, Y), e(_, Y). ?- p(X).");
}

constexpr const char* closures =
    "l(X, Y) :- e(X, Y). l(X, Z) :- l(X, Y), e(Y, Z)."
    "r(X, Y) :- e(X, Y). r(X, Z) :- e(X, Y), r(Y, Z)."
    "both(X, Y) :- e(X, Y). both(X, Z) :- both(X, Y), e(Y, Z). both(X, Z) :- e(X, Y), both(Y, Z)."
    "odd(X, Y) :- e(X, Y). odd(X, Z) :- even(X, Y), e(Y, Z). even(X, Z) :- odd(X, Y), e(Y, Z)."
    "same(X, X) :- e(_, X). same(X, Y) :- e(X, U), same(U, V), e(Y, V)."
    "other(X, Y) :- e(X, Y). other(X, Z) :- e(X, Y), other(Y, Z), X != Z."
    "via(Y, X) :- r(X, Y). mark(X, Y) :- l(X, Y), +seen(Y). from_0(Y) :- l(0, Y)."
    "up(0). up(Y) :- up(X), e(X, Y). link(X, Y) :- e(X, Y). link(X, Y) :- e(Y, X)."
    "near(0). near(Y) :- near(X), link(X, Y).";

TEST_P(OnDatabase, DemandLosesNoAnswer) {
  std::string program = std::string(closures) + "e(0, 1). e(1, 2). e(2, 1). e(2, 3). e(4, 3).";
  for (const std::string name : {"l", "r", "both", "even", "same", "other", "via"}) {
    program += "?- " + name + "(1, Y), " + name + "(X, 2). ?- e(0, X), " + name + "(X, Y), not " +
               name + "(Y, X). ?- e(X, 3), " + name + "(Y, X), not " + name + "(0, 4).";
  }
  expect_agreement(program);
}

// On a chain of n edges, a whole closure has n * n / 2 rows, and so has a scan for each row.
TEST_P(OnDatabase, WorkGrowsWithTheChainAndNotWithItsSquare) {
  constexpr long edges = 1000;
  std::string facts;
  for (long node = 0; node < edges; ++node) {
    facts += "e(" + std::to_string(node) + ", " + std::to_string(node + 1) + ").";
  }
  output_of(script(facts + closures + "?- mark(X, Y), r(X, Y), near(X), l(X, 0).", {"facts"}));
  for (const std::string goal :
       {"l(0, Y)", "l(X, 1000)", "r(0, Y)", "r(X, 1000)", "both(0, Y)", "l(0, 1000)", "r(0, 1000)",
        "even(0, Y)", "via(Y, 0)", "mark(0, Y)", "from_0(Y)", "X = 0, r(X, Y)", "e(0, X), l(X, Y)",
        "other(990, Y)", "e(_, X), not up(X)", "e(X, _), not l(0, X)", "e(X, _), not link(X, _)",
        "e(X, _), not e(_, X)", "near(X)"}) {
    EXPECT_LT(work_for(script(closures + ("?- " + goal + "."), {"goals"})), 50 * edges) << goal;
  }
}

TEST(SqlExport, PostgresRunsAGoalWithoutJit) {
  EXPECT_THAT(exported("postgres", "?- e(X)."), testing::HasSubstr("SET LOCAL jit = off;"));
}

TEST(SqlExport, AConstantPassesDownALongChainOfPredicates) {
  std::string program = "p0(X) :- e(X).";
  for (int level = 1; level <= 1000; ++level) {
    program += "p" + std::to_string(level) + "(X) :- p" + std::to_string(level - 1) + "(X).";
  }
  const Lines lines = lines_of(exported("sqlite", program + "?- p1000(a).", {"goals"}));
  EXPECT_THAT(lines, testing::Contains(testing::StartsWith("CREATE TEMPORARY")).Times(1004));
}

INSTANTIATE_TEST_SUITE_P(, OnDatabase, testing::Values("sqlite", "postgres"), engine_label);

}  // namespace
}  // namespace udl::engines
