#include "props/src/engines/test_cases.hpp"

#include <gtest/gtest.h>

#include "tests/props/engines/installed.hpp"
#include "tests/support/scale.hpp"

namespace udl::engines {
namespace {

TEST(TestCases, NineInTenHaveAnswersFromTheFirstOn) {
  std::size_t all = 0;
  std::size_t empty = 0;
  props::generate_tests({.seed = 3, .cases = test::scaled(500)}, [&](const props::TestCase& made) {
    EXPECT_EQ(made.name, "seed3-case" + std::to_string(++all));
    empty += made.expected.answers.empty() ? 1 : 0;
    EXPECT_LE(10 * empty, all);
    EXPECT_LE(made.subject.program.rules.size(), 6);
  });
  EXPECT_EQ(all, test::scaled(500));
}

TEST(TestCases, LargeOnesCanBeExportedToEveryEngine) {
  const std::size_t rules = test::scaled(60);
  for (const auto& name : props::engine_names()) {
    const TranslatedCase made = generated_case(
        {.options = {.rules = rules, .constants = 10, .facts = 2 * rules}}, 0, &target_named(name));
    EXPECT_GE(made.subject.program.rules.size(), rules / 2) << name;
    EXPECT_FALSE(made.translation.expected.empty()) << name;
  }
}

TEST(TestCases, DataTooLargeForTheReferenceStillGetsItsResult) {
  std::string text = "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), e(Y, Z). ?- t(0, X), +f(X), -f(9).";
  for (int node = 0; node < 600; ++node) {
    text += "e(" + std::to_string(node) + ", " + std::to_string(node + 1) + ").";
  }
  const TranslatedCase made =
      translated_case("chain", case_of(text), target_named("sqlite"), {.max_rows = 5000});
  EXPECT_EQ(made.expected.answers.size(), 599);
  EXPECT_EQ(made.expected.status, props::Status::Commit);
}

}  // namespace
}  // namespace udl::engines
