#include <fmt/format.h>
#include <gmock/gmock.h>

#include <atomic>
#include <string>

#include "tests/support/text.hpp"

namespace udl {
namespace {

using testing::HasSubstr;

const char* const walk_program =
    "e(a, b). e(b, c). t(X, Z) :- +seen(Z), e(X, Z). t(X, Z) :- e(X, Y), t(Y, Z).";

std::string plan_of_walk(Options options) {
  std::string plan;
  options.on_plan = [&](std::string_view lines) { plan += lines; };
  EXPECT_EQ(test::outcome_text(walk_program, "t(a, Z)", options),
            "Z = b | Z = c; +seen(b), +seen(c)");
  return plan;
}

std::string error_of_disabling(const std::string& name) {
  return test::error_text([&] { test::answers_text("", "p", {.disabled_passes = {name}}); });
}

TEST(Passes, AreShownInTheOrderOfTheirList) {
  const std::string plan = plan_of_walk({});
  std::size_t place = 0;
  for (const EnginePass& pass : engine_passes()) {
    if (pass.name != "fall-back") {
      place = plan.find(fmt::format("% {}", pass.name), place);
      ASSERT_NE(place, std::string::npos) << pass.name << "\n" << plan;
    }
  }
}

TEST(Passes, OneThatIsDisabledSaysSoAndTakesNoEffect) {
  EXPECT_THAT(plan_of_walk({}), HasSubstr("t_reversed"));
  EXPECT_THAT(plan_of_walk({.disabled_passes = {"reverse-recursion"}}),
              testing::AllOf(HasSubstr("% reverse-recursion: disabled"), HasSubstr("magic_t_bf"),
                             testing::Not(HasSubstr("t_reversed"))));
  EXPECT_THAT(plan_of_walk({.disabled_passes = {"magic-sets"}}), testing::Not(HasSubstr("magic_")));
}

TEST(Passes, WithoutMagicSetsARuleThatIsSafeOnlyThroughTheGoalStillRuns) {
  EXPECT_EQ(test::answers_text("e(b). p(X) :- +q(X), not e(X).", "p(a)",
                               {.disabled_passes = {"magic-sets"}}),
            "true with +q(a)");
}

TEST(Passes, OnlyOptionalOnesCanBeDisabled) {
  EXPECT_THAT(error_of_disabling("flatten"), HasSubstr("the pass 'flatten' is needed"));
  EXPECT_THAT(error_of_disabling("magic"),
              testing::AllOf(HasSubstr("there is no pass 'magic'"), HasSubstr("magic-sets"),
                             HasSubstr("order-joins")));
}

TEST(Passes, AnInterruptStopsThePlanning) {
  for (const std::string after :
       {"% flatten", "% prune-updates", "% find-selective", "% magic-sets"}) {
    std::atomic<bool> stop = false;
    std::string shown;
    const Options options{.limits = {.interrupt = &stop}, .on_plan = [&](std::string_view lines) {
                            shown += lines;
                            stop = stop || lines.starts_with(after);
                          }};
    EXPECT_THROW(test::outcome_text(walk_program, "t(a, Z)", options), LimitReached);
    EXPECT_THAT(shown, testing::Not(HasSubstr("% collect-updates"))) << after;
  }
}

}  // namespace
}  // namespace udl
