// The flags that move facts in and out, and `udl dump`.
#include <gmock/gmock.h>

#include <filesystem>

#include "tests/support/command_line.hpp"
#include "tests/support/sql.hpp"

namespace udl::test {
namespace {

using testing::HasSubstr;

struct StateFlags : testing::Test {
  props::ScratchFolder folder;

  [[nodiscard]] props::Finished udl(std::vector<std::string> words, std::string input = {}) const {
    words.insert(words.begin(), udl_path());
    return props::run_process(
        {.command = words, .input = std::move(input), .folder = folder.path()});
  }
  void file(const std::string& name, std::string_view text) const {
    std::filesystem::create_directories((folder.path() / name).parent_path());
    static_cast<void>(folder.write(name, text));
  }
  [[nodiscard]] bool exists(const std::string& name) const {
    return std::filesystem::exists(folder.path() / name);
  }
};

TEST_F(StateFlags, InputPathsAreRelativeToAProgramInAnyEncoding) {
  std::string utf16 = "\xFF\xFE";
  for (const char byte : std::string("#input e \"data/e.csv\" (b).\r\n?- e(X).")) {
    utf16 += {byte, '\0'};
  }
  file("sub/main.udl", utf16);
  file("sub/data/e.csv", "a;b\n1;2\n");
  EXPECT_EQ(udl({"answers", "sub/main.udl", "--csv"}).output, "X\n2\n");
  const auto legacy = udl({"answers", "-", "--csv"}, "e(\"\xE9\"). ?- e(X).");
  EXPECT_EQ(legacy.output, "X\né\n");
  EXPECT_THAT(legacy.errors, HasSubstr("<stdin>:1:4: warning"));
}

TEST_F(StateFlags, OutReplacesTheFactsThatWereRead) {
  file("state/e.csv", "a\nb\n");
  const std::string goal = R"(e(X), -e(a), +f(X, "\t"))";
  EXPECT_EQ(udl({"run", "--goal", goal, "--facts", "state", "--out", "state"}).code, 0);
  const auto again = udl({"answers", "--goal", "f(X, Y), not e(X)", "--facts", "state", "--csv"});
  EXPECT_EQ(again.output, "X,Y\na,\"'\t\"\n");
  EXPECT_EQ(again.errors, "");
}

TEST_F(StateFlags, ABadOutIsRefusedBeforeAnyGoalCommits) {
  file("staff.csv", "ann\n");
  file("main.udl", "#input person \"staff.csv\". ?- person(X), -person(X), +staff(X, new).");
  for (const char* const out : {".", "main.udl"}) {
    const auto refused = udl({"run", "main.udl", "--db", "state.db", "--out", out});
    EXPECT_EQ(refused.code, 2);
    EXPECT_EQ(refused.output, "");
  }
  EXPECT_THAT(udl({"run", "main.udl", "--db", "state.db"}).output, HasSubstr("X = ann"));
}

TEST_F(StateFlags, AProofNeverReplacesAProgramOrADatabase) {
  file("main.udl", "e(a). ?- e(X).");
  ASSERT_EQ(udl({"run", "main.udl", "--db", "state"}).code, 0);
  EXPECT_EQ(udl({"answers", "main.udl", "--proof", "main.udl"}).code, 2);
  EXPECT_EQ(udl({"answers", "main.udl", "--proof", "state"}).code, 2);
  EXPECT_EQ(udl({"answers", "main.udl", "--db", "state", "--csv"}).output, "X\na\n");
}

TEST_F(StateFlags, CsvShowsConstraintsUpdatesAndAborts) {
  const std::string program = "e(\"=1+1\", -2). f(a). p(a) :- +f(b). p(b) :- -f(b).";
  const auto tables = udl({"answers", "-", "--csv", "--goal", "e(X, Y), +f(Y)", "--goal",
                           "X = b, not f(Y)", "--goal", "f(a)"},
                          program);
  EXPECT_EQ(tables.output,
            "X,Y,updates\n'=1+1,-2,'+f(-2)\n\nX,Y,constraint\nb,,Y != a\n\nconstraint\ntrue\n");
  const auto aborted = udl({"run", "-", "--csv", "--goal", "p(X)"}, program);
  EXPECT_EQ(aborted.output + aborted.errors, "X\nabort: conflict: f(b)\n");
  EXPECT_EQ(aborted.code, 1);
  EXPECT_EQ(udl({"run", "-", "--csv", "--json", "--goal", "p(X)"}, program).code, 2);
}

TEST_F(StateFlags, ADryRunShowsWhatARunWouldAndWritesNothing) {
  const std::string program = "e(a). ?- e(X), -e(X), +f(X). ?- f(X), +g(X).";
  const auto first =
      udl({"run", "-", "--db", "s.db", "--dry-run", "--out", "out", "--count"}, program);
  EXPECT_THAT(first.output,
              testing::EndsWith("would commit: 1 answer, 1 insertion, 0 deletions\n"));
  EXPECT_FALSE(exists("s.db") || exists("out"));
  EXPECT_EQ(udl({"run", "-", "--db", "s.db"}, "e(b).").code, 0);
  EXPECT_THAT(udl({"run", "-", "--db", "s.db", "--dry-run", "--json"}, program).output,
              HasSubstr(R"j("dry_run": true, "answers": [["X = b"]], "insert": ["g(b)"])j"));
  EXPECT_EQ(udl({"dump", "--db", "s.db"}).output, "e(b).\n");
}

TEST_F(StateFlags, FilesAreNotEvenReadOnceTheirTableExists) {
  file("e.facts", "a\nb\n");
  EXPECT_EQ(udl({"run", "--facts", ".", "--db", "s.db", "--goal", "-e(a)"}).errors, "");
  file("e.facts", "too\twide\n");
  const auto second =
      udl({"run", "--facts", ".", "--db", "s.db", "--goal", "e(X)", "--csv", "--out", "out"});
  EXPECT_EQ(second.output, "X\nb\n");
  EXPECT_THAT(second.errors, HasSubstr("for e are passed over"));
  EXPECT_EQ(udl({"answers", "--facts", "out", "--goal", "e(X)", "--csv"}).output, "X\nb\n");
}

TEST_F(StateFlags, ADatabaseChangesNoResult) {
  const std::string program =
      "e(a, b). e(b, c). f(d). p(X) :- e(X, Y), -e(X, Y). q(X) :- f(X)."
      "?- p(X). ?- not q(X), +f(X). ?- f(X), not e(X, _).";
  for (const char* via : {"engine", "fixpoint"}) {
    const auto in_memory = udl({"run", "-", "--finite", "--via", via}, program);
    const auto stored = udl({"run", "-", "--finite", "--via", via, "--db", via}, program);
    EXPECT_THAT(in_memory.output,
                testing::EndsWith("commit: 4 answers, 0 insertions, 0 deletions\n"));
    EXPECT_EQ(stored.output, in_memory.output);
    EXPECT_EQ(stored.errors, in_memory.errors);
  }
}

TEST_F(StateFlags, NullForeignKeysAndWarningsReachTheDatabase) {
  sql(folder.path() / "s.db",
      "CREATE TABLE a(id PRIMARY KEY); CREATE TABLE b(a REFERENCES a); INSERT INTO b VALUES "
      "(NULL)");
  EXPECT_EQ(udl({"dump", "--db", "s.db", "--null", "none"}).output, "b(none).\n");
  EXPECT_EQ(udl({"run", "--db", "s.db", "--goal", "+b(1)", "--foreign-keys", "--dry-run"}).code, 2);
  EXPECT_THAT(udl({"run", "--db", "s.db", "--goal", "+b(1)"}).errors, HasSubstr("--foreign-keys"));
}

TEST_F(StateFlags, DumpPrintsEachFactOnceAsAProgram) {
  sql(folder.path() / "s.db",
      "CREATE TABLE t(a, b); INSERT INTO t VALUES ('Bob', 1), ('Bob', '1')");
  EXPECT_EQ(udl({"run", "--db", "s.db", "--goal", "+on"}).code, 0);
  EXPECT_EQ(udl({"dump", "--db", "s.db"}).output, "on.\nt(\"Bob\", 1).\n");
  EXPECT_EQ(udl({"dump", "--db", "s.db", "--count"}).output, "on: 1 fact\nt: 1 fact\n");
  EXPECT_EQ(udl({"dump", "--db", "s.db", "--json", "on"}).output, "{\"facts\": [\"on\"]}\n");
  EXPECT_THAT(udl({"dump", "--db", "s.db", "off"}).errors, HasSubstr("no table for off"));
}

TEST_F(StateFlags, OnlyARunMakesTheFileAndAnyNameIsAFile) {
  EXPECT_EQ(udl({"dump", "--db", "s.db"}).code, 2);
  EXPECT_EQ(udl({"answers", "--db", "s.db", "--goal", "e(X)"}).code, 2);
  EXPECT_EQ(udl({"run", "--db", "s.db", "--goal", "+e(X, "}).code, 2);
  EXPECT_FALSE(exists("s.db"));
  for (const char* name : {":memory:", "file:s.db?mode=memory"}) {
    EXPECT_EQ(udl({"run", "--db", name, "--goal", "+e(a)"}).code, 0);
    EXPECT_EQ(udl({"dump", "--db", name}).output, "e(a).\n");
  }
  for (const char* name : {"", ".", "no/such/folder.db"}) {
    EXPECT_EQ(udl({"run", "--db", name, "--goal", "+e(a)"}).code, 2) << name;
  }
}

}  // namespace
}  // namespace udl::test
