#include <gmock/gmock.h>

#include "tests/support/command_line.hpp"
#include "tests/support/text.hpp"

namespace udl::test {
namespace {

using testing::HasSubstr;

TEST(Run, AnAbortIsStatusOneAndLaterGoalsStillRun) {
  const auto run = run_udl({"run", "-"}, "p :- +e. p :- -e. ?- p. ?- -e, X = \"A b\".");
  EXPECT_EQ(run.code, 1);
  EXPECT_EQ(run.output,
            "?- p.\nabort: conflict: e is both inserted and deleted\n"
            "?- -e, X = \"A b\".\n  X = \"A b\"\n  delete e\n"
            "commit: 1 answer, 0 insertions, 1 deletion\n");
}

TEST(Run, JsonHasOneObjectForEachGoal) {
  const auto run =
      run_udl({"run", "-", "--json", "--goal", "-e(\"B\"), p(X), e(X)", "--goal", "p(X)"},
              "p(X) :- +f(X). e(a). ?- unused.");
  EXPECT_EQ(run.output,
            R"j({"goal": "-e(\"B\"), p(X), e(X)", "status": "commit", "answers": [["X = a"]], )j"
            R"j("insert": ["f(a)"], "delete": ["e(\"B\")"]})j"
            "\n"
            R"j({"goal": "p(X)", "status": "abort", "reason": "non-ground", "witness": "+f(X)", )j"
            R"j("rule": "p(X) :- +f(X).", "answers": [], "insert": [], "delete": []})j"
            "\n");
}

TEST(Run, CountGivesSizes) {
  EXPECT_THAT(run_udl({"run", "-", "--json", "--count"}, "e(a). e(b). ?- e(X), +f.").output,
              HasSubstr(R"("answers": 2, "insert": 1, "delete": 0})"));
}

TEST(Run, WarnsOfAGoalThatIsNotAdmissibleInAFiniteUniverse) {
  const auto run = run_udl({"run", "-", "--finite"}, "e(a). f(b). ?- +e(X), not e(X).");
  EXPECT_EQ(run.code, 0);
  EXPECT_THAT(run.output, HasSubstr("insert e(b)"));
  EXPECT_THAT(run.errors, HasSubstr("<stdin>:1:13: warning: this goal is not admissible"));
}

TEST(Run, KeepsAProgramToItsOwnUniverse) {
  const char* const program = "#universe a, b. p(X) :- e(X). ?- p(X).";
  EXPECT_EQ(run_udl({"run", "-", "--universe", "b,a"}, program).code, 0);
  EXPECT_EQ(run_udl({"run", "-", "--universe", "a,b,c"}, program).code, 2);
  EXPECT_THAT(run_udl({"compile", "-", "--universe", "a,b,c", "--threads", "1"}, program).output,
              HasSubstr("#universe a, b, c."));
}

TEST(Run, StatsNameEachRule) {
  EXPECT_THAT(run_udl({"run", "-", "--stats"}, "e(a). e(b).\np(X) :- e(X). ?- p(X).").errors,
              HasSubstr(" 2  <stdin>:2: p(X) :- e(X)."));
}

TEST(Run, ThePlanGoesToStandardError) {
  const char* const program = "e(a). e(b). p(X) :- e(X). ?- p(a).";
  const auto shown = run_udl({"run", "-", "--show", "plan"}, program);
  EXPECT_EQ(shown.output, run_udl({"run", "-"}, program).output);
  EXPECT_THAT(shown.errors, HasSubstr("magic_p_b(a)."));
  EXPECT_THAT(run_udl({"run", "-", "--show", "plan", "--disable", "magic-sets"}, program).errors,
              HasSubstr("% magic-sets: disabled\naux_1 :- p(a).\n"));
}

TEST(Run, BadInputIsStatusTwo) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"run", "missing.udl"}, "cannot read missing.udl"},
      {{"run", "-"}, "no goal"},
      {{"run", "-", "--goal", "p(X"}, "--goal:1:4: error"},
      {{"run", "-", "--goal", "p", "--via", "magic"}, "'magic' is none of engine, fixpoint"},
      {{"run", "-", "--goal", "p", "--disable", "magic"}, "there is no pass 'magic'"},
      {{"run", "-", "--goal", "p", "--show", "plan", "--via", "fixpoint"}, "does not go with"},
      {{"run", "-", "--goal", "p", "--threads", "-1"}, "expected a whole number, found '-1'"},
      {{"run", "-", "--goal", "p", "--timeout", "0"}, "more than 0"},
      {{"run", "-", "--goal", "p(b)", "--universe", "a"}, "b is outside the universe {a}"},
      {{"run", "--unknown"}, "udl run --help"},
      {{"walk"}, "udl --help"},
  };
  for (const auto& [arguments, message] : cases) {
    const auto run = run_udl(arguments);
    EXPECT_EQ(run.code, 2) << message;
    EXPECT_THAT(run.errors, HasSubstr(message));
    EXPECT_EQ(run.output, "");
  }
}

TEST(Run, ALimitIsStatusThree) {
  const std::string facts = repeated(300, [](int at) { return "e(" + std::to_string(at) + ")."; });
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"--goal", "e(A), e(B)", "--max-rows", "1000"}, "--max-rows raises it"},
      {{"--goal", "not e(A)", "--max-size", "100"}, "--max-size raises it"},
      {{"--goal", "e(A), e(B), e(C), e(D)", "--timeout", "0.01"}, "time ran out"},
      {{"--goal", std::string(1001, '(')}, "1000 levels"},
  };
  for (auto [arguments, message] : cases) {
    arguments.insert(arguments.begin(), {"run", "-"});
    const auto run = run_udl(arguments, facts);
    EXPECT_EQ(run.code, 3) << message;
    EXPECT_THAT(run.errors, HasSubstr(message));
  }
}

// The reader lets the pipe fill until the time has passed.
TEST(Run, TheTimeLimitHoldsWhilePrintingAndTellsOfTheCommit) {
  const auto run = props::run_process(
      {.command = {"bash", "-o", "pipefail", "-c",
                   "\"$0\" run - --timeout 2 | { read -r; sleep 2; wc -l; }", udl_path()},
       .input = "n(0). n(1). n(2). n(3). n(4). n(5). n(6). n(7). n(8). n(9)."
                "?- n(A), n(B), n(C), n(D), n(E)."});
  EXPECT_EQ(run.code, 3);
  EXPECT_LT(std::stoi(run.output), 100'000);
  EXPECT_THAT(run.errors, HasSubstr("cut short, but the transaction was complete"));
}

TEST(Answers, LeaveTheStateAsItWas) {
  EXPECT_EQ(run_udl({"answers", "-", "--json"}, "?- +e(_). ?- e(X).").output,
            R"j({"goal": "+e(_)", "answers": [{"constraint": [], "updates": ["+e(_1)"]}]})j"
            "\n"
            R"j({"goal": "e(X)", "answers": []})j"
            "\n");
}

TEST(Analyze, GivesJsonAndDot) {
  const char* const program = "node(X) :- +edge(X), not graph(X). graph(X) :- edge(X). ?- node(X).";
  EXPECT_EQ(
      run_udl({"analyze", "-", "--json"}, program).output,
      R"j({"extensional": ["edge/1"], "strata": [["graph/1"], ["node/1"]], "recursive": [], )j"
      R"j("goals": [{"goal": "node(X)", "admissible": false, "reasons": )j"
      R"j(["node(X) is not safe with X unbound", "nothing binds X in this rule for node"]}]})j"
      "\n");
  EXPECT_THAT(run_udl({"analyze", "-", "--dot"}, program).output,
              testing::AllOf(HasSubstr(R"("node" -> "graph" [style=dashed, label="not"];)"),
                             HasSubstr(R"("node" -> "edge" [style=dotted, label="+"];)")));
}

}  // namespace
}  // namespace udl::test
