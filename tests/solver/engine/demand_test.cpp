// A tight limit on rows shows, without a clock, that only what the goal needs is derived.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/text.hpp"

namespace udl {
namespace {

/// 0 -> 1 -> ... -> 1000, whose closure has half a million pairs.
const std::string long_chain =
    test::repeated(1000, [](int at) { return fmt::format("e({}, {}).", at, at + 1); });
const std::string left_recursion = "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), e(Y, Z).";
const std::string right_recursion = "t(X, Y) :- e(X, Y). t(X, Z) :- e(X, Y), t(Y, Z).";

std::string with_few_rows(const std::string& rules, const char* goal) {
  return test::outcome_text(rules + long_chain, goal, {.limits = {.max_rows = 20'000}});
}

TEST(Demand, TheWholeClosureWouldPassTheLimit) {
  EXPECT_THROW(with_few_rows(left_recursion, "t(X, Y)"), LimitReached);
}

TEST(Demand, EitherEndOfEitherRecursionCanBeBound) {
  for (const std::string& rules : {left_recursion, right_recursion}) {
    EXPECT_EQ(with_few_rows(rules, "t(0, Y), not e(Y, _)"), "Y = 1000");
    EXPECT_EQ(with_few_rows(rules, "t(X, 1000), not e(_, X)"), "X = 0");
    EXPECT_EQ(with_few_rows(rules, "t(1, 999), not t(999, 1)"), "true");
    EXPECT_EQ(with_few_rows(rules + "from(0).", "from(X), t(X, Y), not e(Y, _)"),
              "X = 0, Y = 1000");
  }
}

TEST(Demand, PassesThroughRulesEqualitiesAndQuantifiers) {
  const std::string rules = right_recursion + "last(X, Y) :- t(X, Y), forall Z (not e(Y, Z)).";
  EXPECT_EQ(with_few_rows(rules, "last(X, Y), X = 3"), "X = 3, Y = 1000");
  EXPECT_EQ(with_few_rows(rules, "forall Y (not t(5, Y) ; exists W (e(W, Y)))"), "true");
}

TEST(Demand, ComesFromASelectivePredicateToo) {
  const std::string rules = right_recursion + "next(X) :- e(0, X).";
  EXPECT_EQ(with_few_rows(rules, "t(X, Y), next(X), not e(Y, _)"), "X = 1, Y = 1000");
  EXPECT_EQ(with_few_rows(rules, "t(X, Y), e(0, X), not e(Y, _)"), "X = 1, Y = 1000");
}

TEST(Demand, ManyStartsShareOneWalk) {
  const std::string rules = left_recursion +
                            "end(1000, z). last(X, Z) :- end(X, Z)."
                            "last(X, Z) :- e(X, Y), last(Y, Z).";
  EXPECT_EQ(with_few_rows(rules, "t(0, _X), last(_X, Z)"), "Z = z");
}

/// Any pair of nodes could lead to p(1000, 1000), so the demand for that has a million rows.
const std::string two_walks =
    "p(X, Y) :- s(X, Y). p(X, Y) :- p(A, Y), e(A, X). p(X, Y) :- p(X, A), e(A, Y).";

TEST(Demand, GivesWayToAWholePredicateThatIsSmaller) {
  EXPECT_EQ(with_few_rows(two_walks + "s(x, y).", "p(1000, 1000)"), "none");
  const std::string rules = two_walks + "s(998, 997). p(X, Y) :- +u(X), -u(Y), s(X, Y).";
  EXPECT_EQ(with_few_rows(rules, "p(1000, 1000), not p(997, 1000)"), "true; +u(998), -u(997)");
  EXPECT_EQ(with_few_rows(rules, "p(1000, 1000), +u(997)"), "true; +u(997)");
  EXPECT_EQ(
      test::answers_text(rules + long_chain, "p(999, 1000)", {.limits = {.max_rows = 20'000}}),
      "true | true with +u(998), -u(997)");
}

TEST(Demand, GivesWayForSeveralPredicatesAtOnce) {
  const std::string rules = two_walks +
                            "q(X, Y) :- s(Y, X). q(X, Y) :- q(A, Y), e(A, X)."
                            "q(X, Y) :- q(X, A), e(A, Y). s(998, 997).";
  EXPECT_EQ(test::outcome_text(rules + long_chain, "p(1000, 1000), q(1000, 1000)",
                               {.limits = {.max_rows = 400'000}}),
            "true");
}

TEST(Demand, GoesOnWhereTheWholePredicateIsLarger) {
  EXPECT_THROW(with_few_rows(two_walks + "s(0, 0).", "p(X, Y)"), LimitReached);
  EXPECT_EQ(with_few_rows(two_walks + "s(0, 0).", "p(70, 70)"), "true");
}

TEST(Demand, ReachesAGoalThatIsNotAdmissible) {
  EXPECT_EQ(with_few_rows(left_recursion + "far(X, Y) :- not t(X, Y).", "far(998, Y)"),
            "Y != 1000, Y != 999");
  EXPECT_EQ(with_few_rows(left_recursion, "e(997, X), not t(X, Y)"),
            "X = 998, Y != 1000, Y != 999");
}

TEST(Demand, AReversedRecursionKeepsItsUpdateSets) {
  const char* const program = R"(
    t(X, Z) :- -on(Z), e(X, Z).  t(X, Z) :- +on(Y), e(X, Y), t(Y, Z).
    e(a, b). e(b, c). e(b, b).)";
  EXPECT_EQ(test::answers_text(program, "t(a, Z)"),
            "Z = b with -on(b) | Z = c with +on(b), -on(c)");
}

TEST(Demand, ANegatedReversedRecursionIsDecidedBeforeItsReaders) {
  const char* const program = R"(
    t(X, Z) :- e(X, Z).  t(X, Z) :- e(X, Y), t(Y, Z).
    q(Y) :- n(Z), not t(a, Z).
    r(X) :- X = a.  r(Y) :- r(X), e(X, Y), not q(Y).
    e(a, b). n(c).)";
  EXPECT_EQ(test::answers_text(program, "r(Y)"), "Y = a");
}

TEST(Demand, ANegationWaitsUntilItsDemandIsWorkedOff) {
  const char* const program = R"(
    leaks(X) :- hole(X).  leaks(X) :- pipe(X, Y), leaks(Y).
    dry(X) :- start(X), not leaks(X).  dry(Y) :- dry(X), door(X, Y), not leaks(Y), X = X.
    wet(Y) :- dry(X), door(X, Y), not dry(Y).
    open(X, X).  open(X, Z) :- open(X, Y), door(Y, Z), not leaks(Z).
    start(a). door(a, b). door(b, c). door(c, d). pipe(c, p). pipe(p, q). pipe(q, r). hole(r).)";
  EXPECT_EQ(test::answers_text(program, "open(a, Z)"), "Z = a | Z = b");
  EXPECT_EQ(test::answers_text(program, "open(a, Y), door(Y, Z), wet(Z), leaks(Z)"),
            "Y = b, Z = c");
}

}  // namespace
}  // namespace udl
