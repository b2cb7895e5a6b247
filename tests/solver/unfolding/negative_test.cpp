// The unfolding of negative literals, and the simplification around it.
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "tests/solver/unfolding/compiled.hpp"

namespace udl::unfolding {
namespace {

struct Rewrite {
  const char* source;
  const char* rules_for_p;
};

void expect_rewrites(const std::vector<Rewrite>& rewrites) {
  for (const auto& [source, expected] : rewrites) {
    EXPECT_EQ(compiled(source, "p"), expected) << source;
  }
}

TEST(Negation, GivesExampleSevenOverAnyUniverse) {
  for (const std::size_t constants : {2, 3, 4, 12}) {
    EXPECT_EQ(compiled(over(constants, papers_rules), "change_man"),
              "change_man(X) :- -emp_man(X, Y), dep_B(X), dep_A(Y).\n"
              "change_man(X) :- +emp_man(X, X), dep_B(X), forall Y (X = Y ; not emp_man(X, Y)).");
  }
}

TEST(Negation, QuantifiesLocalVariables) {
  expect_rewrites({
      {"q(X) :- f(X, Y), g(Y). p(X) :- e(X), not q(X).",
       "p(X) :- e(X), forall Y (not f(X, Y) ; not g(Y))."},
      {"q(X) :- f(X, Y). p(X, Y) :- e(X, Y), not q(X).",
       "p(X, Y) :- e(X, Y), forall Y1 (not f(X, Y1))."},
      {"q(X) :- f(X, Y). p(Y) :- e(Y), not q(Y).", "p(Y) :- e(Y), forall Y1 (not f(Y, Y1))."},
      {"sink(X) :- not e(X, _). risky(X) :- e(X, Y), sink(Y). p(X) :- n(X), not risky(X).",
       "p(X) :- n(X), forall Y exists Z (not e(X, Y) ; e(Y, Z))."},
  });
}

TEST(Negation, HoldsWhereUpdatesConflict) {
  expect_rewrites({
      {"q(X, Y) :- -at(X), +at(Y). p(X, Y) :- e(X, Y), not q(X, Y).", "p(X, X) :- e(X, X)."},
      {"q(X, Y) :- +u(X, Y), -u(a, b). p(X, Y) :- e(X, Y), not q(X, Y).", "p(a, b) :- e(a, b)."},
      {"q :- -u(a). p :- +u(a), not q.", "p :- false."},
  });
}

TEST(Negation, UnfoldsAtomsInTestsWithoutTheirUpdates) {
  expect_rewrites({
      {"q(X) :- +u(X), f(X). p(X) :- -u(X), e(X), (q(X)).", "p(X) :- -u(X), e(X), f(X)."},
      {"q(X) :- +u(X), -u(a). p(X) :- e(X), (q(X) ; g(X)).", "p(X) :- e(X), (X != a ; g(X))."},
      {"q(X) :- +u(X), f(X). r(X) :- -u(X), g(X). p :- exists X (q(X), r(X)).",
       "p :- exists X (f(X), g(X))."},
  });
}

TEST(Negation, NegatesEachAtomAndSeesAllLowerStrata) {
  expect_rewrites({
      {"q(X) :- f(X). r(X) :- g(X). p(X) :- e(X), not q(X), not r(X).",
       "p(X) :- e(X), not f(X), not g(X)."},
      {"q(X) :- f(X). r(X) :- g(X), not q(X). p(X) :- e(X), not q(X), not r(X).",
       "p(X) :- e(X), not f(X), not g(X)."},
  });
}

TEST(Negation, MultipliesFormulasOutUnlessFactored) {
  const std::string source = "q(X) :- e(X), f(X). q(X) :- g(X), h(X). p(X) :- n(X), not q(X).";
  EXPECT_EQ(compiled(source, "p", {Stage::Factored}),
            "p(X) :- n(X), (not e(X) ; not f(X)), (not g(X) ; not h(X)).");
  EXPECT_EQ(compiled(source, "p"),
            "p(X) :- n(X), (not e(X), not g(X) ; not e(X), not h(X) ; not f(X), not g(X) ; "
            "not f(X), not h(X)).");
}

TEST(Negation, KeepsTheComplementOfAClosureSmall) {
  const std::string rule = compiled(
      over(8, "t(X, Y) :- e(X, Y). t(X, Y) :- e(X, Z), t(Z, Y). p(X, Y) :- n(X, Y), not t(X, Y)."),
      "p");
  EXPECT_EQ(std::count(rule.begin(), rule.end(), ';') + 1, 8) << rule;
}

TEST(Simplification, DropsWhatOthersCover) {
  expect_rewrites({
      {"p(X) :- e(X, Y), e(X, Z).", "p(X) :- e(X, Y)."},
      {"p(X) :- e(X, Y), not f(Y), e(X, Z), not f(Z).", "p(X) :- e(X, Y), not f(Y)."},
      {"p(X) :- e(X, Y), f(Y). p(X) :- e(X, Z).", "p(X) :- e(X, Z)."},
      {"p(X) :- e(X), f(X). p(X) :- e(X), not f(X).", "p(X) :- e(X)."},
      {"p(X) :- e(X), X != a. p(a) :- e(a).", "p(X) :- e(X)."},
      {"p(X, Y) :- +u(X), -u(Y), X != Y.", "p(X, Y) :- +u(X), -u(Y)."},
      {"p(X, Y) :- e(X, Y), Z != X, Z != Y.", "p(X, Y) :- e(X, Y)."},
      {"q(X) :- e(X), f(X). p(X) :- e(X), not q(X).", "p(X) :- e(X), not f(X)."},
      {"q(X) :- f(X). p(X) :- f(X), not q(X). p(X) :- g(X).", "p(X) :- g(X)."},
      {"#universe a, b, c. t(X, Y) :- e(X, Y). t(X, Y) :- e(X, Z), t(Z, Y)."
       "p(X) :- n(X), not exists Y (t(X, Y)).",
       "p(X) :- n(X), forall Y (not e(X, Y))."},
  });
}

TEST(Simplification, KeepsWhatMatters) {
  expect_rewrites({
      {"p(X) :- +u(Y), e(X, Y), e(X, Z), +u(Z).", "p(X) :- +u(Y), +u(Z), e(X, Y), e(X, Z)."},
      {"p :- +u(a). p :- +u(a), +u(b).", "p :- +u(a).\np :- +u(a), +u(b)."},
      // Without its last atom, this would mean the same but not bind Y.
      {"#universe a. p(X, Y) :- f(X), f(Y).", "p(X, Y) :- f(X), f(Y)."},
      // The quantified Y is not the rule's.
      {"p(Y) :- e(Y), forall Y (e(Y)).", "p(Y) :- e(Y), forall Y1 (e(Y1))."},
  });
}

TEST(Compile, KeepsEachPredicateIntensional) {
  expect_rewrites({
      {"p(X, Y) :- e(X, Y), not e(X, Y), f(b).", "p(b, b) :- false."},
      {"#universe c, d. p(X) :- p(X).", "p(c) :- false."},
      {"p(a). p(X) :- X = b.", "p(b) :- true.\np(a) :- true."},
  });
}

TEST(Compile, ForAGoalLeavesOutWhatItDoesNotNeed) {
  Store store;
  const Program program =
      parse_program(store, "t(X) :- e(X). t(X) :- f(X, Y), t(Y). p(X) :- q(X). q(X) :- e(X).");
  EXPECT_EQ(rules_for(store, compile(store, program, parse_goal(store, "not p(a)"))),
            "p(X) :- e(X).\nq(X) :- e(X).");
}

TEST(Compile, NegatesEachAtomOnItsOwnAndSeesAllLowerStrata) {
  EXPECT_EQ(
      compiled("q(X) :- f(X). r(X) :- g(X), q(X). p(X) :- e(X), not q(X), not r(X), not h(X).",
               "p"),
      "p(X) :- e(X), not f(X), not h(X).");
}

}  // namespace
}  // namespace udl::unfolding
