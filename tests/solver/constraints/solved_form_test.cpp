#include "solver/src/constraints/solved_form.hpp"

#include <gtest/gtest.h>

namespace udl::constraints {
namespace {

constexpr Term x = numbered(0);
constexpr Term y = numbered(1);
constexpr Term z = numbered(2);
constexpr Term a = as_constant(Symbol{0});

TEST(SolvedForm, DisequalitiesFollowTheirClasses) {
  SolvedForm form;
  ASSERT_TRUE(form.assume({z, x, false}));
  ASSERT_TRUE(form.assume({z, y, true}));
  EXPECT_EQ(form.cube(), (Cube{{y, x, false}, {z, y, true}}));
  EXPECT_FALSE(form.assume({x, y, true}));
  ASSERT_TRUE(form.assume({a, x, true}));
  EXPECT_EQ(form.cube(), (Cube{{x, a, true}, {y, a, false}, {z, y, true}}));
  EXPECT_EQ(form.value({z, a, true}), false);
}

TEST(SolvedForm, ATrialLeavesNoTrace) {
  SolvedForm form;
  ASSERT_TRUE(form.assume({y, x, false}));
  const Cube before = form.cube();
  {
    const Trial trial(form);
    ASSERT_TRUE(form.assume(Cube{{x, a, true}, {z, y, true}}));
    EXPECT_EQ(trial.assumed().size(), 2U);
  }
  EXPECT_EQ(form.cube(), before);
  EXPECT_EQ(form.value({y, a, true}), std::nullopt);
  EXPECT_EQ(form.find(z), z);
}

}  // namespace
}  // namespace udl::constraints
