#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>
#include <iterator>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class TheoremCommands : public testing::Test {
 protected:
  /// Runs a shell line in the scratch folder, with `udl` as the program under test.
  [[nodiscard]] props::Finished shell(const std::string& line) const {
    return props::run_process(
        {{"sh", "-c", "udl() { \"$0\" \"$@\"; }; " + line, udl_path()}, "", folder_.path()});
  }

  props::ScratchFolder folder_;
  std::string paper_ = source_path("docs/examples/paper.udl");
};

TEST_F(TheoremCommands, ValidatePrintsVerdictsAndFeatures) {
  const auto done = run_udl({"validate", "--theorem", "7", "--theorem", "engine", "--cases", "20"});
  EXPECT_EQ(done.code, 0) << done.errors;
  EXPECT_THAT(done.output, testing::ContainsRegex("engine +engine = fixpoint.* 20 +20 +0  passed"));
  EXPECT_THAT(done.output, HasSubstr("negation two strata down"));
}

TEST_F(TheoremCommands, AFailureIsSavedAndReplays) {
  folder_.write("my rules.udl", "p(X) :- e(X). q(X) :- f(X). r(X) :- g(X), not p(X), not q(X).");
  for (const std::string program : {"", "'my rules.udl'"}) {
    const auto done =
        shell("udl validate " + program + " --reading negc-conjunction --out 'found here' --json");
    ASSERT_EQ(done.code, 1) << done.errors;
    const json found = json::parse(done.output)["counterexample"];
    EXPECT_NE(found["results"][0]["answers"], found["results"][1]["answers"]);
    EXPECT_EQ(run_udl({"answers", folder_.path() / found["file"].get<std::string>()}).code, 0);

    const auto again = shell(found["replay"].get<std::string>() + " --json");
    ASSERT_EQ(again.code, 1) << again.errors;
    EXPECT_EQ(json::parse(again.output)["counterexample"]["program"], found["program"]);
  }
}

TEST_F(TheoremCommands, LimitsAloneAreNoVerdict) {
  const auto done = run_udl(
      {"validate", paper_, "--own-facts", "--theorem", "7", "--cases", "3", "--max-rows", "1"});
  EXPECT_EQ(done.code, 3);
  EXPECT_THAT(done.output, HasSubstr("undecided"));
}

TEST_F(TheoremCommands, ProvesTheorem7ForThePapersProgram) {
  const auto done = run_udl({"validate", paper_, "--all-databases", "--universe", "a,b,c,d"});
  EXPECT_EQ(done.code, 0) << done.errors;
  EXPECT_EQ(done.output, "Theorem 7 is proved for all 2^24 databases over {a, b, c, d}\n");
}

TEST_F(TheoremCommands, AFailedProofIsSavedAndReplays) {
  folder_.write("rules.udl", "#universe a. p :- e. q :- not p. r :- not p, not q.");
  const auto done =
      shell("udl validate rules.udl --all-databases --reading previous-stratum --json");
  ASSERT_EQ(done.code, 1) << done.errors;
  EXPECT_EQ(shell(json::parse(done.output)["counterexample"]["replay"]).code, 1);
}

TEST_F(TheoremCommands, EquivFindsAMinimalDatabase) {
  folder_.write("a.udl", "p(X) :- e(X, Y).");
  folder_.write("b.udl", "p(X) :- e(X, Y), (X != a ; Y != b).");
  const auto done = shell("udl equiv a.udl b.udl --finite --goal 'p(X)' --json");
  EXPECT_EQ(done.code, 1) << done.errors;
  const json result = json::parse(done.output);
  EXPECT_EQ(result["equivalent"], false);
  EXPECT_EQ(result["goal"], "p(X)");
  EXPECT_EQ(result["database"], json::array({"e(a, b)"}));

  const auto same = shell("udl equiv a.udl b.udl --universe a,b --goal 'p(b)' --json");
  EXPECT_EQ(same.code, 0) << same.errors;
  EXPECT_EQ(json::parse(same.output)["equivalent"], true);
}

TEST_F(TheoremCommands, EquivReadsAnotherCodePage) {
  folder_.write("a.udl", "p(X) :- e(X), X != \"\xDF\".");
  folder_.write("b.udl", "p(X) :- e(X), X != \"Я\".");
  EXPECT_EQ(shell("udl equiv a.udl b.udl --finite --encoding windows-1251").code, 0);
  EXPECT_EQ(shell("udl equiv a.udl b.udl --finite").code, 1);
}

TEST_F(TheoremCommands, EquivWarnsOfWhatItLeftOut) {
  folder_.write("a.udl", "ok(X) :- allowed(X). allowed(a).");
  const auto done = shell("udl equiv a.udl a.udl --finite --goal 'okk(X)'");
  EXPECT_EQ(done.code, 0);
  EXPECT_THAT(done.errors, HasSubstr("defines or reads okk"));
  EXPECT_THAT(done.errors, HasSubstr("for allowed is left out"));
}

TEST_F(TheoremCommands, TheManualsRewriteIsRefutedByAShrunkCase) {
  const auto done = shell("\"$(dirname \"$0\")/example_check_rewrite\"");
  EXPECT_EQ(done.code, 0);
  EXPECT_THAT(done.output, testing::StartsWith("the rewrite changes the answers of\n#universe a"));
  EXPECT_THAT(done.output, testing::ContainsRegex(":- .*[-+][a-z]"));
  EXPECT_LE(std::count(done.output.begin(), done.output.end(), '\n'), 7) << done.output;
}

TEST_F(TheoremCommands, BadInputSaysWhatIsWrong) {
  folder_.write("p.udl", "p(X) :- e(X), not f(X).");
  folder_.write("q.udl", "#universe a. q(X) :- e(X).");
  folder_.write("r.udl", "#universe b. q(X) :- e(X).");
  folder_.write("s.udl", "q(c) :- e(c).");
  const std::pair<const char*, const char*> rows[] = {
      {"validate --theorem 8", "there is no theorem '8'"},
      {"validate --cases 0", "no case"},
      {"validate --shard 3/2", "--shard"},
      {"validate --case 1 --shard 1/2", "give one of them"},
      {"validate --universe a,b", "need a program's file"},
      {"validate --all-databases", "name its file"},
      {"validate p.udl --all-databases", "finite universe"},
      {"validate q.udl --all-databases --reading comp-one-sol", "Comp"},
      {"validate p.udl --theorem 2", "no case was tested"},
      {"equiv p.udl p.udl", "finite universe"},
      {"equiv p.udl q.udl", "--goal"},
      {"equiv q.udl r.udl", "different universes"},
      {"equiv q.udl s.udl", "s.udl:1:3:"},
      {"equiv q.udl missing.udl", "missing.udl"},
  };
  for (const auto& [arguments, message] : rows) {
    const auto done = shell(std::string("udl ") + arguments);
    EXPECT_EQ(done.code, 2) << arguments;
    EXPECT_THAT(done.errors, HasSubstr(message)) << arguments;
  }
}

}  // namespace
}  // namespace udl::test
