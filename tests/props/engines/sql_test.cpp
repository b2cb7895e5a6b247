#include "tests/props/engines/installed.hpp"

namespace udl::engines {
namespace {

class OnDatabase : public OnEngine {
 protected:
  static std::string script(const std::string& text, SqlParts parts = {}) {
    const auto parsed = case_of(text);
    return runner().engine().translate({*parsed.store, parsed.program, {}, parts}).text;
  }

  static std::string output_of(const std::string& statements) {
    const auto run = runner().run({.text = statements}).run;
    EXPECT_EQ(run.code, 0) << run.errors;
    return run.output;
  }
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
  EXPECT_EQ(output_of(script(program, {.goals = false}) + "INSERT INTO f VALUES ('a'), ('k');\n" +
                      script(program, {.facts = false, .rules = false})),
            "commit\nanswer|k\n");
}

TEST_P(OnDatabase, ACompiledProgramRefusesDataOutsideItsUniverse) {
  const std::string program =
      "#universe a, b. t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), t(Y, Z). ?- t(a, X).";
  const std::string goal = script(program, {.facts = false, .rules = false});
  EXPECT_EQ(output_of(script(program, {.goals = false}) + "INSERT INTO e VALUES ('a', 'b');\n" +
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

// Written out, the last view would read the first 3^20 times.
TEST_P(OnDatabase, ViewsThatAreReadOftenAreEvaluatedOnce) {
  std::string program = "e(a, b). e(b, a). p0(X, Y) :- e(X, Y). p0(X, Z) :- p0(X, Y), e(Y, Z).";
  for (int level = 1; level <= 20; ++level) {
    const auto lower = "p" + std::to_string(level - 1);
    program += "p" + std::to_string(level) + "(X, Z) :- " + lower + "(X, Y), " + lower +
               "(Y, Z), not " + lower + "(X, k).";
  }
  expect_agreement(program + "q(X) :- p20(a, X), +f(X). ?- q(X).");
}

INSTANTIATE_TEST_SUITE_P(, OnDatabase, testing::Values("sqlite", "postgres"), engine_label);

}  // namespace
}  // namespace udl::engines
