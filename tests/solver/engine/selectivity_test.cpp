#include <gtest/gtest.h>

#include <string>

#include "tests/support/text.hpp"

namespace udl {
namespace {

bool is_selective(const std::string& rules) {
  std::string plan;
  test::answers_text(rules + "e(a, b).", "p(X)",
                     {.on_plan = [&](std::string_view lines) { plan += lines; }});
  return plan.find("few answers: p\n") != std::string::npos;
}

TEST(Selectivity, NeedsATieToAConstant) {
  EXPECT_TRUE(is_selective("p(X) :- e(a, X)."));
  EXPECT_FALSE(is_selective("p(X) :- e(_, X)."));
}

TEST(Selectivity, SurvivesALinearRecursionOnly) {
  EXPECT_TRUE(is_selective("p(X) :- e(a, X). p(Y) :- p(X), e(X, Y)."));
  EXPECT_FALSE(is_selective("p(X) :- e(a, X). p(Z) :- p(X), p(Y), e(X, Y), e(Y, Z)."));
}

}  // namespace
}  // namespace udl
