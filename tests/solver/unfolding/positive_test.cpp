// Unf, the rounds of T^c, and the T-stable semantics.
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "tests/solver/unfolding/compiled.hpp"

namespace udl::unfolding {
namespace {

std::string stable(std::string_view source, std::string_view predicate = {}) {
  return compiled(source, predicate, {Stage::Positive});
}

std::string after_rounds(std::string_view source, std::size_t count) {
  return compiled(source, {}, {.rounds = count});
}

std::size_t count_rules(const std::string& rules) {
  return static_cast<std::size_t>(std::count(rules.begin(), rules.end(), '.'));
}

TEST(Rounds, UnfoldTheWholeProgramOneStepAtATime) {
  EXPECT_EQ(after_rounds(papers_rules, 0), "");
  EXPECT_EQ(after_rounds(papers_rules, 2),
            "rem_man(X, Y) :- -dep_A(Y), emp_man(X, Y).\n"
            "rem_man(X, Y) :- -dep_A(Y), emp_man(X, Z), emp_man(Z, Y).\n"
            "ins_man(X) :- +dep_A(X), -dep_A(Y), emp_man(X, Y).\n"
            "change_man(X) :- -emp_man(X, Y), dep_B(X), dep_A(Y).\n"
            "change_man(X) :- +emp_man(X, X), dep_B(X), not ins_man(X).");
}

TEST(Rounds, KeepRulesThatOthersCoverButNotVariantsOrUnsolvableOnes) {
  EXPECT_EQ(
      count_rules(after_rounds(over(2, "t(X, Y) :- e(X, Y). t(X, Y) :- t(X, Z), t(Z, Y)."), 4)), 8);
  EXPECT_EQ(
      after_rounds("q(X) :- +e(X). p(X) :- -e(X), q(X). p(X) :- X = a, r(X). r(b) :- true.", 2),
      "q(X) :- +e(X).\nr(b) :- true.");
  EXPECT_EQ(after_rounds(over(2, "p(X) :- X != Y, Y != Z, Z != X."), 1), "");
}

TEST(Rounds, StopAtAFixpoint) {
  EXPECT_EQ(after_rounds("p(X) :- q(X). q(X) :- e(X).", 1'000'000'000'000),
            "p(X) :- e(X).\nq(X) :- e(X).");
}

TEST(Rounds, ForAGoalLeaveOutWhatItDoesNotNeed) {
  Store store;
  const Program program = parse_program(store, "t(X) :- e(X). p(X) :- q(X). q(X) :- e(X).");
  EXPECT_EQ(rules_for(store, compile(store, program, parse_goal(store, "p(a)"), {.rounds = 1})),
            "q(X) :- e(X).");
}

TEST(Stable, GivesExampleFive) {
  const std::string two =
      "rem_man(X, Y) :- -dep_A(Y), emp_man(X, Y).\n"
      "rem_man(X, Y) :- -dep_A(Y), emp_man(X, Z), emp_man(Z, Y).";
  EXPECT_EQ(stable(over(2, papers_rules), "rem_man"), two);
  EXPECT_EQ(stable(over(3, papers_rules), "rem_man"),
            two + "\nrem_man(X, Y) :- -dep_A(Y), emp_man(X, Z), emp_man(Z, Z1), emp_man(Z1, Y).");
}

TEST(Stable, NeedsAsManyRulesAsTheProgramDoes) {
  const std::string closure = "t(X, Y) :- e(X, Y). t(X, Y) :- t(X, Z), t(Z, Y).";
  const std::string odd = "t(X, Y) :- e(X, Y). t(X, Y) :- e(X, Z), e(Z, W), t(W, Y).";
  const std::string mutual =
      "t(X, Y) :- e(X, Y). t(X, Y) :- e(X, Z), u(Z, Y). u(X, Y) :- e(X, Z), t(Z, Y).";
  for (std::size_t constants = 1; constants <= 6; ++constants) {
    EXPECT_EQ(count_rules(stable(over(constants, closure))), constants);
  }
  // Up to eight generations. Four and five are covered by the others.
  EXPECT_EQ(count_rules(stable(over(4, "g(X, X) :- n(X). g(X, Y) :- e(X, A), g(A, B), e(Y, B)."))),
            7);
  // Walks of one, three and five edges.
  EXPECT_EQ(count_rules(stable(over(3, odd))), 3);
  EXPECT_EQ(count_rules(stable(over(3, mutual), "t")), 3);
}

TEST(Stable, GoesOnWhileUpdateSetsAreNew) {
  // The longest rule also stands for the shorter ones, with some of its updates equal.
  EXPECT_EQ(stable(over(3, "p :- +e(X). p :- +e(X), p.")), "p :- +e(X), +e(X1), +e(X2).");
  const std::string all_pairs = stable(over(3, "p :- +e(X, Y). p :- +e(X, Y), p."));
  EXPECT_EQ(std::count(all_pairs.begin(), all_pairs.end(), '+'), 9);
}

TEST(Stable, TurnsToGroundRulesWhereGeneralOnesGrowLong) {
  const std::string rules = compiled(
      over(3, "p(X) :- +u(X, Y), e(X, Y). p(X) :- p(X), p(Y), e(Y, X). q(X) :- p(X), f(X)."), "q",
      {Stage::Positive, {.max_size = 200'000}});
  EXPECT_EQ(rules.find_first_of("XYZ"), std::string::npos);
  EXPECT_NE(rules.find("q(1) :- +u(1, 2), "), std::string::npos);
}

TEST(Stable, UnfoldsARepeatedCallTwice) {
  EXPECT_EQ(stable("q :- +e(a). q :- +e(b). p :- q, q.", "p"),
            "p :- +e(a).\np :- +e(a), +e(b).\np :- +e(b).");
}

TEST(Stable, LeavesTestsAsTheyAre) {
  EXPECT_EQ(stable("q(X) :- +u(X), f(X). r(X) :- e(X), (q(X)), not q(a). p(Y) :- r(Y).", "p"),
            "p(Y) :- e(Y), (q(Y)), not q(a).");
  EXPECT_EQ(stable("r(X) :- forall Y (not e(X, Y)). p(Y) :- f(Y), r(Y).", "p"),
            "p(Y) :- f(Y), forall Y1 (not e(Y, Y1)).");
}

TEST(Stable, FindsBoundedRecursionWithoutAUniverse) {
  const std::vector<std::pair<const char*, const char*>> rows{
      {"buys(X, Y) :- likes(X, Y). buys(X, Y) :- trendy(X), buys(Z, Y).",
       "buys(X, Y) :- likes(X, Y).\nbuys(X, Y) :- trendy(X), likes(Z, Y)."},
      {"s(X, Y) :- e(X, Y). s(X, Y) :- s(Y, X).", "s(X, Y) :- e(X, Y).\ns(X, Y) :- e(Y, X)."},
      {"p(X) :- e(X, Y), p(Y).", "p(none) :- false."},
      {"t(X, Y) :- e(X, Y). t(X, Y) :- e(X, Z), t(Z, Y). t(X, Y) :- e(X, Z), e(W, Y).",
       "t(X, Y) :- e(X, Z), e(W, Y)."},
  };
  for (const auto& [source, expected] : rows) {
    EXPECT_EQ(stable(source), expected) << source;
  }
  // Cycles of 2, 3 and 5 arguments come round after 30 rounds.
  EXPECT_EQ(
      count_rules(stable("t(A, B, C, D, E, F, G, H, I, J) :- e(A, B, C, D, E, F, G, H, I, J)."
                         "t(A, B, C, D, E, F, G, H, I, J) :- t(B, A, D, E, C, G, H, I, J, F).")),
      30);
  // Each of these rounds adds a variable.
  EXPECT_EQ(count_rules(stable("t(A, B, C, D, E, F) :- e(A, B, C, D, E, F)."
                               "t(A, B, C, D, E, F) :- f(A, Y), t(B, C, D, E, F, A).")),
            6);
}

}  // namespace
}  // namespace udl::unfolding
