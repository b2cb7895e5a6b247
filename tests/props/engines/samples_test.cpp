#include "props/src/engines/samples.hpp"

#include <gtest/gtest.h>

#include "tests/props/engines/installed.hpp"
#include "tests/support/scale.hpp"

namespace udl::engines {
namespace {

TEST(Samples, NineInTenHaveAnswersFromTheFirstOn) {
  std::size_t empty = 0;
  for (std::uint64_t index = 0; index < test::scaled(500); ++index) {
    const Sample sample = generate_sample({.seed = 3}, index);
    empty += sample.expected.answers.empty() ? 1 : 0;
    ASSERT_LE(10 * empty, index + 1);
    ASSERT_LE(sample.subject.program.rules.size(), 6);
  }
}

TEST(Samples, LargeOnesCanBeExportedToEveryEngine) {
  const std::size_t rules = test::scaled(60);
  for (const auto& name : engine_names()) {
    const Suite suite{
        {.rules = rules, .constants = 10, .facts = 2 * rules}, 1, &engine_named(name)};
    const Sample sample = generate_sample(suite, 0);
    EXPECT_GE(sample.subject.program.rules.size(), rules / 2) << name;
    EXPECT_FALSE(sample.translation.expected.empty()) << name;
  }
}

TEST(Samples, DataTooLargeForTheReferenceStillGetsItsResult) {
  std::string text = "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), e(Y, Z). ?- t(0, X), +f(X), -f(9).";
  for (int node = 0; node < 600; ++node) {
    text += "e(" + std::to_string(node) + ", " + std::to_string(node + 1) + ").";
  }
  const Sample sample =
      sample_of("chain", case_of(text), engine_named("sqlite"), {.max_rows = 5000});
  EXPECT_EQ(sample.expected.answers.size(), 599);
  EXPECT_EQ(sample.expected.status, props::Status::Commit);
}

}  // namespace
}  // namespace udl::engines
