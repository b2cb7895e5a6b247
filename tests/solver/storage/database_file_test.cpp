#include <atomic>
#include <filesystem>

#include "tests/solver/storage/database_fixture.hpp"
#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

using StoredProgram = OnDatabase;
using testing::HasSubstr;

TEST_F(StoredProgram, KeepsOnePlainTableForEachPredicate) {
  EXPECT_EQ(run("e(a, 07). e(b, 7). ?- e(X, 7), -e(X, 7), +f(X), +on."), "X = b");
  EXPECT_EQ(query("SELECT *, typeof(c2) FROM e; SELECT * FROM f; SELECT * FROM \"on\""),
            "a|07|text\nb\ntrue\n");
  EXPECT_EQ(run("?- on, -on."), "true");
  EXPECT_EQ(state(), "e(a, 07), f(b)");
}

TEST_F(StoredProgram, ADeletedFactDoesNotReturn) {
  const std::string text = "e(a). f(a). ?- e(X), -e(X).";
  EXPECT_EQ(run(text), "X = a");
  EXPECT_EQ(run(text), "");
  Program program = parse_program(store, text + " g(a). #input h \"gone.csv\".");
  run("?- +h(a, b).");
  EXPECT_THAT(shown(file.load_facts(program)), HasSubstr("for e, f, h are passed over"));
  EXPECT_EQ(shown(store, file.snapshot(program).facts), "f(a), g(a), h(a, b)");
}

TEST_F(StoredProgram, ReadingOrDeletingMakesNoTable) {
  EXPECT_EQ(run("?- e(X)."), "");
  EXPECT_FALSE(std::filesystem::exists(path));
  run("?- -e(a).");
  EXPECT_EQ(run("e(a). ?- e(X)."), "X = a");
}

TEST_F(StoredProgram, RefusesToGoOnWithoutAnInputsFacts) {
  expect_refusal("#input e \"e.csv\". ?- e(X).", "not loaded");
  expect_refusal("#input e \"e.csv\". ?- +e(a).", "not loaded");
}

TEST_F(StoredProgram, AnAbortChangesNothing) {
  EXPECT_EQ(run("e(a). p(a) :- +e(b), -e(a). p(b) :- -e(b). ?- p(X)."), "abort");
  EXPECT_EQ(state(), "e(a)");
}

TEST_F(StoredProgram, AnInterruptAfterEvaluationCommitsNothing) {
  run("?- +e(a).");
  std::atomic<bool> interrupt = false;
  const Options options{.limits = {.interrupt = &interrupt},
                        .on_costs = [&](auto /*costs*/) { interrupt = true; }};
  EXPECT_THROW(run("f(a). ?- e(X), -e(X), +g(X).", options), LimitReached);
  EXPECT_EQ(state(), "e(a)");
}

TEST_F(StoredProgram, ReadsOnlyTheTablesThatTheGoalNeeds) {
  given("CREATE TABLE bad(x); INSERT INTO bad VALUES (x'61')");
  const std::string rules = "e(a). p(X) :- e(X). q(X) :- e(X), not bad(X). ";
  EXPECT_EQ(run(rules + "?- p(X), +bad(X)."), "X = a");
  expect_refusal(rules + "?- q(X).", "table bad, column x: a BLOB");
}

TEST_F(StoredProgram, WritesOnlyWhatChanges) {
  run("e(a). ?- true.");
  SqlClient watcher(path);
  const std::string before = watcher.run("PRAGMA data_version");
  run("?- +e(a), -e(b).");
  EXPECT_EQ(watcher.run("PRAGMA data_version"), before);
  run("?- +e(b).");
  EXPECT_NE(watcher.run("PRAGMA data_version"), before);
}

TEST_F(StoredProgram, PredicatesThatSqliteCannotTellApartStayApart) {
  static_cast<void>(query("CREATE TABLE t(x); CREATE INDEX taken ON t(x)"));
  run("dep_A(1). ?- +dep_a(2). ?- +dEp_a(3), +sqlite_master(4), +sQLite_x(5), +select(6), "
      "+taken(7).");
  run("?- -dep_a(1), -dep_A(2), +dep_a(8).");
  EXPECT_EQ(
      state(),
      "dEp_a(3), dep_A(1), dep_a(2), dep_a(8), sQLite_x(5), select(6), sqlite_master(4), taken(7)");
}

TEST_F(StoredProgram, NamesAndConstantsAreNeverSql) {
  static_cast<void>(folder.write("e.csv", "\"x\"\" TEXT); --\",{0}\n'); DROP TABLE e; --,?1\n"));
  Program program = parse_program(store, R"(#input e "e.csv" ("x\" TEXT); --", "{0}").)",
                                  (folder.path() / "main.udl").string());
  file.load_facts(program);
  file.commit(program);
  run(R"(?- e(X, Y), +e(Y, X), -e(X, Y).)");
  EXPECT_EQ(query("SELECT name FROM pragma_table_info('e'); SELECT * FROM e"),
            "x\" TEXT); --\n{0}\n?1|'); DROP TABLE e; --\n");
}

TEST_F(StoredProgram, UndoTakesBackOnlyWhatChanged) {
  const Program program = parse_program(store, "e(a). e(b). ?- +e(a), +e(c), -e(b), -e(d).");
  Outcome undo;
  file.run(program, program.goals.front(), {}, &undo);
  EXPECT_EQ(state(), "e(a), e(c)");
  file.commit(program, undo);
  EXPECT_EQ(state(), "e(a), e(b)");
}

TEST_F(StoredProgram, AFiniteUniverseHoldsTheConstantsOfAllItsTables) {
  run("e(a). f(b). other(z). ?- true.");
  expect_refusal("#universe a. ?- f(X).", "table f, column c1: the constant b is outside");
  file = DatabaseFile(store, path, {.finite = true});
  EXPECT_EQ(run("p(X) :- f(X). ?- not e(X)."), "X = b");
  EXPECT_EQ(run("?- f(X), -f(X). ?- not e(X), X != c."), "X = b");
}

TEST_F(StoredProgram, RefusesANewerFormat) {
  run("?- +e(a).");
  EXPECT_EQ(query("SELECT * FROM _udatalog; UPDATE _udatalog SET format_version = 2"), "1\n");
  expect_refusal("?- +e(b).", "format version 2");
  EXPECT_THAT(refusal([&] { state(); }), HasSubstr("format version 2"));
  static_cast<void>(query("UPDATE _udatalog SET format_version = 'one'"));
  expect_refusal("?- e(X).", "no format version");
  EXPECT_EQ(query("SELECT * FROM e"), "a\n");
}

// version-1.db was written by udatalog 0.1.0. Never write it again: later versions must open it.
TEST_F(StoredProgram, OpensAVersion1File) {
  std::filesystem::copy_file(source_path("tests/solver/storage/version-1.db"), path);
  EXPECT_EQ(state(),
            R"(dep_A(c), dep_a(b), emp_man(b, c), note("", "Zoë's \"x\"\n"), note(07, 7), )"
            "open, sqlite_like(a)");
  EXPECT_EQ(run("closed. gone(a). ?- not closed, not gone(a), dep_a(X), -dep_a(X), +dep_A(X)."),
            "X = b");
  EXPECT_EQ(run("?- dep_A(X), not dep_a(X)."), "X = b; X = c");
}

}  // namespace
}  // namespace udl::test
