// Rules as clauses and back, and their unification.
#include <gtest/gtest.h>

#include <string>

#include "solver/src/clauses/conversion.hpp"
#include "solver/src/clauses/unifier.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::clauses {
namespace {

std::string there_and_back(const char* text) {
  Store store;
  const auto clause = to_clause(store, parse_program(store, text).rules.at(0));
  return clause ? to_string(store, to_rule(store, *clause)) : "never";
}

TEST(Clause, HasItsEqualitiesSolved) {
  for (const auto& [rule, expected] : {
           std::pair{"p(X, Y) :- X = Y, +u(Y), e(Y, Z), Z = a.", "p(X, X) :- +u(X), e(X, a)."},
           {"p(_A) :- _A = X, e(X).", "p(X) :- e(X)."},
           {"p(X) :- X = Y, Y = a, X != b, not e(Y), not e(a).", "p(a) :- not e(a)."},
           {"p(X) :- X = a, X = Y, Y = b.", "never"},
           {"p(X) :- X = Y, (X != Y ; a != a).", "never"},
           // A call made twice may bring two update sets.
           {"p :- +u(a), +u(X), X = a, q(a), q(X).", "p :- +u(a), q(a), q(a)."},
           // The quantifier must not capture the variable that replaces Z.
           {"p(Y) :- Y = Z, exists Y (e(Y, Z)).", "p(Y) :- exists Y1 (e(Y1, Y))."},
       }) {
    EXPECT_EQ(there_and_back(rule), expected) << rule;
  }
}

bool unify(const char* two_rules) {
  Store store;
  const Program program = parse_program(store, two_rules);
  return heads_unify(store, to_clause(store, program.rules.at(0)).value(),
                     to_clause(store, program.rules.at(1)).value());
}

TEST(Clause, HeadsUnifyWhenRenamedApart) {
  EXPECT_TRUE(unify("p(X, a) :- true. p(b, X) :- true."));
  EXPECT_TRUE(unify("p(X, Y) :- X != a. p(Z, Z) :- Z != b."));
  EXPECT_FALSE(unify("p(X, X) :- true. p(a, b) :- true."));
  EXPECT_FALSE(unify("p(X, X) :- true. p(X, Y) :- X != Y."));
}

}  // namespace
}  // namespace udl::clauses
