#include "solver/src/engine/narrowness.hpp"

#include <gtest/gtest.h>

#include "solver/src/engine/flatten.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engine {
namespace {

bool is_narrow(const std::string& rules) {
  Store store;
  const Program program = parse_program(store, rules + "e(a, b). ?- p(X).");
  const FlatProgram flat = flatten(store, program, program.goals.front());
  const Dependencies dependencies(store, flat.rules);
  return Narrowness(store, flat, dependencies).is_narrow(store.intern("p"));
}

TEST(Narrowness, NeedsATieToAConstant) {
  EXPECT_TRUE(is_narrow("p(X) :- e(a, X)."));
  EXPECT_FALSE(is_narrow("p(X) :- e(_, X)."));
}

TEST(Narrowness, SurvivesALinearRecursionOnly) {
  EXPECT_TRUE(is_narrow("p(X) :- e(a, X). p(Y) :- p(X), e(X, Y)."));
  EXPECT_FALSE(is_narrow("p(X) :- e(a, X). p(Z) :- p(X), p(Y), e(X, Y), e(Y, Z)."));
}

}  // namespace
}  // namespace udl::engine
