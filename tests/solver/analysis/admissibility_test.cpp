#include <gtest/gtest.h>

#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl {
namespace {

/// "yes", or the reasons why not.
std::string admissible(const char* program, const char* goal) {
  Store store;
  const Admissibility verdict =
      admissibility(store, parse_program(store, program), parse_goal(store, goal));
  std::string reasons;
  for (const Diagnostic& reason : verdict.reasons) {
    reasons += (reasons.empty() ? "" : "; ") + reason.message;
  }
  return verdict.admissible ? "yes" : reasons;
}

TEST(Admissibility, TheGoalCanBindAVariable) {
  const char* const hire = "hire(X) :- +staff(X), not staff(X).";
  EXPECT_EQ(admissible(hire, "hire(a)"), "yes");
  EXPECT_EQ(admissible(hire, "hire(Y), Y = Z, applied(Z)"), "yes");
  EXPECT_EQ(admissible(hire, "hire(Y)"),
            "hire(Y) is not safe with Y unbound; nothing binds X in this rule for hire");
}

TEST(Admissibility, TheOrderOfABodyNeverMatters) {
  EXPECT_EQ(admissible("same(X, X). p(Z) :- same(Y, Z), same(X, Y), q(X). q(X) :- e(X).", "p(Z)"),
            "yes");
}

TEST(Admissibility, TestsBindNothing) {
  EXPECT_EQ(
      admissible("", "not e(X), Y != a, (f(Z))"),
      "nothing binds Y in the goal; nothing binds X in the goal; nothing binds Z in the goal");
  EXPECT_EQ(admissible("", "e(X), not f(X, _), forall Z (X = Z ; g(Z))"), "yes");
}

TEST(Admissibility, SafeCallsAreTheGreatestSet) {
  EXPECT_EQ(admissible("p(X) :- q(X). q(X) :- p(X).", "p(X)"), "yes");
  EXPECT_NE(admissible("p(X) :- q(X). q(X) :- p(X). q(X) :- X != a.", "p(X)"), "yes");
  EXPECT_NE(admissible("p(X) :- +q(X). p(X) :- +q(X), p(Y).", "p(a)"), "yes");
}

TEST(Admissibility, ANegatedCallMustBeSafeToo) {
  EXPECT_EQ(admissible("p(X) :- not e(X, Y).", "not p(a)"),
            "p(a) is not safe, even with its arguments bound; nothing binds Y in this rule for p");
}

}  // namespace
}  // namespace udl
