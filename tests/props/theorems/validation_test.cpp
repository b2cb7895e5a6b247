#include "props/src/theorems/validation.hpp"

#include <gtest/gtest.h>

#include <chrono>

#include "props/src/theorems/trial.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

std::string failure_text(const Tally& tally) {
  const Counterexample& found = *tally.counterexample;
  return to_string(*found.shrunk.store, found.shrunk.program) + found.fault.complaint;
}

void expect_thorough(const Property& property, const Tally& tally) {
  const auto percent = [&](std::size_t count) { return 100.0 * count / tally.cases(); };
  EXPECT_EQ(tally.skipped, 0U);
  EXPECT_LE(percent(tally.limited), 2);
  EXPECT_GE(percent(tally.features[static_cast<std::size_t>(Feature::Answers)]), 80);
  if (property.name == "7" || property.name == "engine") {
    for (std::size_t feature = 0; feature < feature_names.size(); ++feature) {
      EXPECT_GE(percent(tally.features[feature]), 2) << feature_names[feature];
    }
  }
}

class EachProperty : public testing::TestWithParam<std::size_t> {};

TEST_P(EachProperty, HoldsOnCasesThatExerciseIt) {
  constexpr std::size_t enough_to_measure = 1000;
  const Property& property = properties()[GetParam()];
  const Tally tally = validate(property, {.cases = test::scaled(enough_to_measure)});
  ASSERT_FALSE(tally.counterexample) << failure_text(tally);
  EXPECT_GT(tally.passed, 0U);
  if (tally.cases() >= enough_to_measure) {
    expect_thorough(property, tally);
  }
}

INSTANTIATE_TEST_SUITE_P(Theorems, EachProperty,
                         testing::Range<std::size_t>(0, properties().size()), [](const auto& info) {
                           std::string name(properties()[info.param].name);
                           std::erase(name, '-');
                           return name;
                         });

TEST(Validation, ThreadsAndShardsChangeNothing) {
  const Property& property = property_named("strata");
  const Tally whole = validate(property, {.cases = 90});
  EXPECT_EQ(validate(property, {.cases = 90, .threads = 3}).features, whole.features);
  std::array<std::size_t, feature_names.size()> sum{};
  for (std::uint64_t number = 1; number <= 4; ++number) {
    const Tally part = validate(property, {.cases = 90, .shard = {number, 4}});
    std::transform(sum.begin(), sum.end(), part.features.begin(), sum.begin(), std::plus());
  }
  EXPECT_EQ(sum, whole.features);
}

TEST(Validation, ALimitIsNeverAPass) {
  const Tally tally = validate(property_named("7"), {.cases = 30, .limits = {.max_rows = 0}});
  EXPECT_GE(tally.limited, 25U);
  EXPECT_EQ(tally.passed + tally.limited, 30U);
  EXPECT_THROW(
      validate(property_named("7"), {.limits = {.deadline = std::chrono::steady_clock::now()}}),
      LimitReached);
}

TEST(Validation, ChecksNoticeAWrongExpectation) {
  Store store;
  const Program program =
      parse_program(store, "#universe a, b. p(X) :- e(X), +f(X). e(a). e(b). ?- p(X).");
  const Campaign campaign;
  Oracle oracle;
  const Expected right = reference(store, program, program.goals.front());
  Expected fewer_answers = right;
  fewer_answers.answers.erase(fewer_answers.answers.begin());
  Expected other_fate = right;
  other_fate.status = Status::NonGround;
  const auto faults = [&](const char* name, const Expected& expected) {
    Trial trial{store,           program,         program.goals.front(), expected,
                Random(1, 0, 0), campaign.limits, campaign.reading,      oracle};
    property_named(name).check(trial);
    return trial.fault.has_value();
  };
  for (const char* name : {"2", "5", "7-dnf", "ground", "abort", "engine"}) {
    EXPECT_FALSE(faults(name, right)) << name;
    EXPECT_TRUE(faults(name, fewer_answers)) << name;
  }
  for (const char* name : {"ground", "abort", "engine"}) {
    EXPECT_TRUE(faults(name, other_fate)) << name;
  }
}

TEST(Validation, TakesAProgramOnRandomDatabases) {
  Store store;
  const Program program =
      parse_program(store, "p(X) :- e(X, Y), not f(Y), +f(X). q(X) :- f(X), not p(X).");
  const Campaign campaign{.cases = 60, .program = OwnProgram(store, program)};
  const Tally tally = validate(property_named("7"), campaign);
  EXPECT_EQ(tally.passed, 60U);
  EXPECT_GE(tally.features[static_cast<std::size_t>(Feature::Answers)], 15U);
  EXPECT_EQ(validate(property_named("2"), campaign).skipped, 60U);
}

// Theorem 4 as stated is false in the open universe: no finite set of atoms has these answers.
TEST(Validation, TheFixpointNeedNotEndInTheOpenUniverse) {
  Case subject{std::make_shared<Store>()};
  subject.program = parse_program(*subject.store, "p(X) :- +q(X). p(X) :- +q(X), p(Y). ?- p(a).");
  EXPECT_THROW(fault_of(property_named("engine"), subject, {}), LimitReached);
  subject.program.universe = parse_universe(*subject.store, "a, b, c");
  EXPECT_FALSE(fault_of(property_named("4"), subject, {}));
}

}  // namespace
}  // namespace udl::props
