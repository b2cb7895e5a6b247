#include <gtest/gtest.h>

#include <chrono>

#include "props/src/theorems/check.hpp"
#include "props/src/theorems/properties.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/validate.hpp"

namespace udl::props {
namespace {

std::string failure_text(const Tally& tally) {
  const auto& found = *tally.counterexample;
  return to_string(*found.shrunk.store, found.shrunk.program) + found.fault.complaint;
}

void expect_thorough(const Theorem& property, const Tally& tally) {
  const auto percent = [&](std::size_t count) { return 100.0 * count / tally.cases(); };
  EXPECT_EQ(tally.skipped, 0U);
  EXPECT_EQ(tally.untested_passes, std::vector<std::string>());
  EXPECT_LE(percent(tally.limited), 2);
  EXPECT_GE(percent(tally.features.front().cases), 80);
  if (property.name == "7-fast" || property.name == "engine") {
    for (const auto& [name, cases] : tally.features) {
      EXPECT_GE(percent(cases), 2) << name;
    }
  }
}

class EachProperty : public testing::TestWithParam<std::size_t> {};

TEST_P(EachProperty, HoldsOnCasesThatExerciseIt) {
  constexpr std::size_t enough_to_measure = 1000;
  const Theorem property = theorems()[GetParam()];
  const Tally tally = validate(property, {.cases = test::scaled(enough_to_measure)});
  ASSERT_FALSE(tally.counterexample) << failure_text(tally);
  EXPECT_GT(tally.passed, 0U);
  if (tally.cases() >= enough_to_measure) {
    expect_thorough(property, tally);
  }
}

INSTANTIATE_TEST_SUITE_P(Theorems, EachProperty, testing::Range<std::size_t>(0, theorems().size()),
                         [](const auto& info) {
                           std::string name(theorems()[info.param].name);
                           std::erase(name, '-');
                           return name;
                         });

TEST(Validation, ThreadsAndShardsChangeNothing) {
  const Theorem property = theorem_named("strata");
  const Tally whole = validate(property, {.cases = 90});
  EXPECT_EQ(validate(property, {.cases = 90, .threads = 3}).features, whole.features);
  std::vector<Tally::Count> rest = whole.features;
  for (std::uint64_t number = 1; number <= 4; ++number) {
    const Tally part = validate(property, {.cases = 90, .shard = {number, 4}});
    for (std::size_t feature = 0; feature < rest.size(); ++feature) {
      rest[feature].cases -= part.features[feature].cases;
    }
  }
  for (const auto& [name, cases] : rest) {
    EXPECT_EQ(cases, 0U) << name;
  }
}

TEST(Validation, ALimitIsNeverAPass) {
  const Tally tally = validate(theorem_named("7"), {.cases = 30, .limits = {.max_rows = 0}});
  EXPECT_GE(tally.limited, 25U);
  EXPECT_EQ(tally.passed + tally.limited, 30U);
  EXPECT_THROW(
      validate(theorem_named("7"), {.limits = {.deadline = std::chrono::steady_clock::now()}}),
      LimitReached);
}

TEST(Validation, ChecksNoticeAWrongExpectation) {
  Case subject{std::make_shared<Store>()};
  Store& store = *subject.store;
  const Program& program = subject.program =
      parse_program(store, "#universe a, b. p(X) :- e(X), +f(X). e(a). e(b). ?- p(X).");
  const Limits limits;
  Oracle oracle;
  const Expected right = reference(store, program, program.goals.front());
  Expected fewer_answers = right;
  fewer_answers.answers.erase(fewer_answers.answers.begin());
  Expected other_status = right;
  other_status.status = Status::NonGround;
  const auto faults = [&](const char* name, const Expected& expected) {
    Check check{subject, expected, Random(1, 0, 0), limits, paper::Reading::Corrected, oracle};
    specification_of(name).check(check);
    return check.fault.has_value();
  };
  for (const char* name :
       {"2", "5", "7", "7-fast", "7-dnf", "strata", "ground", "abort", "paper", "engine"}) {
    EXPECT_FALSE(faults(name, right)) << name;
    EXPECT_TRUE(faults(name, fewer_answers)) << name;
  }
  for (const char* name : {"ground", "abort", "paper", "engine"}) {
    EXPECT_TRUE(faults(name, other_status)) << name;
  }
}

TEST(Validation, TakesAProgramOnRandomDatabases) {
  Store store;
  const Program program =
      parse_program(store, "p(X) :- e(X, Y), not f(Y), +f(X). q(X) :- f(X), not p(X).");
  const Tally tally = validate(theorem_named("7"), store, program, {.cases = 60});
  EXPECT_EQ(tally.passed, 60U);
  EXPECT_GE(tally.features.front().cases, 15U);
  EXPECT_EQ(validate(theorem_named("2"), store, program, {.cases = 60}).skipped, 60U);
}

// Theorem 4 as stated is false in the open universe: no finite set of atoms has these answers.
TEST(Validation, TheFixpointNeedNotEndInTheOpenUniverse) {
  Store store;
  Program program = parse_program(store, "p(X) :- +q(X). p(X) :- +q(X), p(Y). ?- p(a).");
  EXPECT_EQ(validate(theorem_named("engine"), store, program, {.cases = 1}).limited, 1U);
  EXPECT_EQ(validate(theorem_named("paper"), store, program, {.cases = 1}).limited, 1U);
  program.universe = parse_universe(store, "a, b, c");
  EXPECT_EQ(validate(theorem_named("4"), store, program, {.cases = 1}).passed, 1U);
}

TEST(Validation, ShrinksTheFailureOfOnesOwnProperty) {
  const Property has_no_rule = [](const Case& subject) -> std::optional<Fault> {
    return subject.program.rules.empty() ? std::nullopt : std::optional(Fault{"it has a rule"});
  };
  const Tally tally = validate(has_no_rule, {});
  ASSERT_TRUE(tally.counterexample);
  EXPECT_EQ(tally.counterexample->shrunk.program.rules.size(), 1U);
  EXPECT_EQ(tally.counterexample->fault.complaint, "it has a rule");

  const Property gives_up = [](const Case&) -> std::optional<Fault> {
    throw LimitReached(Limit::Size, "too large");
  };
  EXPECT_EQ(validate(gives_up, {}, {.cases = 5}).limited, 5U);
}

}  // namespace
}  // namespace udl::props
