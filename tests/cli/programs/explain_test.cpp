// `udl explain`, `udl answers --proof`, and `udl verify` with a program.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

using testing::HasSubstr;

TEST(ExplainCommand, PrintsJson) {
  const std::string program = "p(X) :- +e(X), q(X), not r(X).\nq(a). q(b). r(b).";
  const props::Finished done =
      run_udl({"explain", "-", "--json", "--goal", "p(X)", "--goal", "p(b)"}, program);
  EXPECT_EQ(done.code, 0);
  EXPECT_EQ(done.output,
            R"j({"goal": "p(X)", "status": "commit", "answers": 1, "insert": 1, "delete": 0, )j"
            R"j("derivations": [{"answer": ["X = a"], "updates": ["+e(a)"], "step": 2}], )j"
            R"j("steps": [{"atom": "q(a)"}, {"atom": "p(a)", "rule": 0, "values": ["X = a"], )j"
            R"j("premises": [0], "tests": ["not r(a)"], "updates": ["+e(a)"]}, {"values": ["X = )j"
            R"j(a"], "premises": [1], "tests": [], "updates": []}], "failures": [], "rules": )j"
            R"j([{"text": "p(X) :- +e(X), q(X), not r(X).", "file": "<stdin>", "line": 1, )j"
            R"j("column": 1}], "unnamed": []})j"
            "\n"
            R"j({"goal": "p(b)", "status": "commit", "answers": 0, "insert": 0, "delete": 0, )j"
            R"j("derivations": [], "attempt": {"cause": "atom", "held": [], "ways": 1, )j"
            R"j("example": [], "blocked": "p(b)", "instance": "p(b)", "counterexample": [], )j"
            R"j("steps": [], "failures": [0]}, "steps": [{"atom": "r(b)"}], "failures": )j"
            R"j([{"atom": "p(b)", "stored": false, "cut": false, "attempts": [{"rule": 0, )j"
            R"j("cause": "test", "held": ["q(b)"], "ways": 1, "example": [], "blocked": "not )j"
            R"j(r(b)", "instance": "not r(b)", "counterexample": [], "steps": [0], "failures": )j"
            R"j([]}]}], "rules": [{"text": "p(X) :- +e(X), q(X), not r(X).", "file": "<stdin>", )j"
            R"j("line": 1, "column": 1}], "unnamed": []})j"
            "\n");
}

TEST(ExplainCommand, ExitsAsRunWouldButChangesNothing) {
  const std::string program = "p :- +e. p :- -e. q :- +f. ?- q. ?- f.";
  const props::Finished own = run_udl({"explain", "-"}, program);
  EXPECT_EQ(own.code, 0);
  EXPECT_THAT(own.output, testing::EndsWith("?- f.\nno answer\n\nf  % no such fact\n"));
  const props::Finished aborts = run_udl({"explain", "-", "--goal", "p", "--dot"}, program);
  EXPECT_EQ(aborts.code, 1);
  EXPECT_THAT(aborts.output, testing::StartsWith("digraph explanation {\n"));
  EXPECT_EQ(run_udl({"explain", "-", "--json", "--dot"}, program).code, 2);
  EXPECT_EQ(run_udl({"explain", "-"}, "e.").code, 2);
}

TEST(ExplainCommand, IsACommandOfThePrompt) {
  EXPECT_THAT(run_udl({"repl"}, "e(a).\np(X) :- e(X).\n:explain p(b)\n").output,
              HasSubstr("    e(b)  % no such fact\n"));
}

TEST(VerifyCommand, AcceptsVersion1) {
  const props::Finished done = run_udl({"verify", source_path("tests/cli/programs/version1.cert"),
                                        source_path("tests/cli/programs/version1.udl")});
  EXPECT_EQ(done.code, 0) << done.errors;
  EXPECT_EQ(done.output, R"out(valid in the open universe:
?- last(X).
  X = "b, \"β\""  with +seen(a)
exactly 1 answer
?- exists X, Y (X != Y, plain(X), plain(Y)).
  true
exactly 1 answer
?- reached(c).
no answer
)out");
}

class CertifiedFiles : public testing::Test {
 protected:
  void SetUp() override { folder_.write("facts/e.facts", "a\nb\n"); }

  int prove(std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"answers", program_, "--facts", facts_, "--proof", certificate_});
    return run_udl(flags).code;
  }

  props::Finished verify(std::vector<std::string> flags = {}) {
    flags.insert(flags.begin(), {"verify", certificate_, program_, "--facts", facts_});
    return run_udl(flags);
  }

  props::ScratchFolder folder_;
  std::string program_ = folder_.write("p.udl", "p(X) :- +seen(X), e(X). ?- p(X).");
  std::string facts_ = folder_.path() / "facts";
  std::string certificate_ = folder_.path() / "p.cert";
};

TEST_F(CertifiedFiles, AreCheckedAgainstTheRealFacts) {
  ASSERT_EQ(prove({}), 0);
  EXPECT_EQ(
      verify({"--json"}).output,
      R"json({"valid": true, "claim": {"goals": [{"goal": "p(X)", "answers": [{"constraint": ["X = a"], "updates": ["+seen(a)"]}, {"constraint": ["X = b"], "updates": ["+seen(b)"]}]}], "universe": null}})json"
      "\n");
  for (const char* const rows : {"a\n", "a\nb\nc\n", "a\nc\n"}) {
    folder_.write("facts/e.facts", rows);
    const props::Finished done = verify();
    EXPECT_EQ(done.code, 1);
    EXPECT_EQ(done.output, "rejected\n");
    EXPECT_THAT(done.errors, HasSubstr("p.cert:"));
  }
}

TEST_F(CertifiedFiles, SayNothingOfAnotherGoal) {
  ASSERT_EQ(prove({"--goal", "p(a)"}), 0);
  EXPECT_THAT(verify().output, HasSubstr("?- p(a).\n"));
  EXPECT_EQ(verify({"--goal", "p( a )"}).code, 0);
  const props::Finished other = verify({"--goal", "p(b)"});
  EXPECT_EQ(other.code, 1);
  EXPECT_THAT(other.errors, HasSubstr("it says nothing of the goal p(b)"));
}

TEST_F(CertifiedFiles, HaveTheFactsOfTheirOwnGoalsLoaded) {
  ASSERT_EQ(prove({"--goal", "f(X)"}), 0);
  EXPECT_EQ(verify().code, 0);
  folder_.write("facts/f.facts", "a\n");
  EXPECT_EQ(verify().code, 1);
}

TEST_F(CertifiedFiles, NeedAnAdmissibleGoalOrAFiniteUniverse) {
  EXPECT_EQ(prove({"--goal", "not p(X), not p(c)"}), 2);
  EXPECT_FALSE(std::filesystem::exists(certificate_));
  ASSERT_EQ(prove({"--goal", "not p(X), not p(c)", "--finite"}), 0);
  EXPECT_THAT(verify({"--finite"}).output, HasSubstr("  X = c\nexactly 1 answer\n"));
  EXPECT_EQ(verify().code, 1);
  EXPECT_EQ(verify({"--universe", "a,b,c,d"}).code, 1);
  EXPECT_EQ(run_udl({"verify", certificate_}).code, 2);
}

TEST_F(CertifiedFiles, SayWhenTheirUniverseIsNotThatOfTheFiles) {
  ASSERT_EQ(prove({"--finite"}), 0);
  EXPECT_EQ(verify({"--finite"}).errors, "");
  folder_.write("p.udl", "p(X) :- +seen(X), e(X). ?- p(extra). ?- f(X).");
  folder_.write("facts/f.facts", "stored\n");
  ASSERT_EQ(prove({"--finite", "--goal", "p(c)"}), 0);
  const props::Finished done = verify({"--finite"});
  EXPECT_EQ(done.code, 0);
  EXPECT_THAT(done.errors, HasSubstr("the files give: it lacks extra, stored\n"));
  EXPECT_THAT(done.errors, HasSubstr("the files give: it also has c\n"));
}

TEST_F(CertifiedFiles, AreCheckedAgainstADatabase) {
  const std::string database = folder_.path() / "state.db";
  ASSERT_EQ(run_udl({"run", program_, "--facts", facts_, "--db", database}).code, 0);
  ASSERT_EQ(prove({"--db", database}), 0);
  EXPECT_EQ(verify({"--db", database}).code, 0);
  ASSERT_EQ(run_udl({"run", program_, "--db", database, "--goal", "-e(a)"}).code, 0);
  EXPECT_EQ(verify({"--db", database}).code, 1);
}

}  // namespace
}  // namespace udl::test
