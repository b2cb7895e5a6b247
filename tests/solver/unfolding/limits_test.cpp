// What is refused, and what the refusal says.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <string>
#include <vector>

#include "tests/solver/unfolding/compiled.hpp"
#include "tests/support/text.hpp"

namespace udl::unfolding {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

std::string refusal(const std::string& source, Limit limit, const Limits& limits = {}) {
  try {
    return "compiled to " + compiled(source, {}, {.limits = limits});
  } catch (const LimitReached& reached) {
    EXPECT_EQ(reached.limit(), limit);
    return reached.what();
  }
}

auto names_round_and_size_of(const std::string& predicate) {
  return ContainsRegex(predicate +
                       R"( (in|after) round [0-9]+ \([0-9]+ rules?, [0-9]+ literals?\))");
}

TEST(Refusal, AsksForAUniverseIfRecursionKeepsGrowing) {
  for (const char* rules : {
           "reach(X, Y) :- e(X, Y). reach(X, Y) :- e(X, Z), reach(Z, Y).",
           "reach(X, Y) :- e(X, Y). reach(X, Y) :- reach(X, Z), reach(Z, Y).",
           "reach(X) :- s(X). reach(X) :- e(X, Y), reach(Y). reach(X) :- f(X, Y), reach(Y).",
           "reach :- +e(X). reach :- +e(X), reach.",
           "reach(X) :- s(X). reach(X) :- e(X, Y, Z), X != Y, reach(Y), reach(Z).",
       }) {
    EXPECT_THAT(refusal(rules, Limit::Size, {.max_size = 200'000}),
                AllOf(HasSubstr("reach is recursive"), HasSubstr("--universe"), HasSubstr(":1:")));
  }
}

TEST(Refusal, NamesThePredicateTheRoundAndTheSize) {
  const std::string walks = over(5, "w(X) :- s(X). w(X) :- e(X, Y), w(Y). w(X) :- f(X, Y), w(Y).");
  EXPECT_THAT(refusal(walks, Limit::Size, {.max_size = 50}),
              AllOf(names_round_and_size_of("w"), HasSubstr("limit of 50 literals")));
  EXPECT_THAT(refusal(walks, Limit::Time, {.deadline = std::chrono::steady_clock::now()}),
              names_round_and_size_of("w"));
  const std::atomic<bool> interrupt = true;
  EXPECT_THAT(refusal(walks, Limit::Interrupt, {.interrupt = &interrupt}),
              HasSubstr("interrupted"));
}

TEST(Refusal, EndsALongSearchForFewRules) {
  EXPECT_THAT(refusal(over(5, "p :- +e(X, Y). p :- +e(X, Y), p."), Limit::Size, {.max_size = 2000}),
              AllOf(names_round_and_size_of("p"), HasSubstr("steps")));
}

TEST(Refusal, EndsARuleThatIsTooLong) {
  const auto atoms = [](const std::string& name) {
    return test::repeated(70, [&](int i) { return name + "(X, " + std::to_string(i) + ")"; }, ", ");
  };
  EXPECT_THAT(refusal("q(X, Y) :- " + atoms("e") + ". p(X) :- " + atoms("q") + ".", Limit::Size),
              AllOf(names_round_and_size_of("p"), HasSubstr("the limit is 4096")));
}

TEST(Refusal, OffersTheFactoredStageForALargeNormalForm) {
  std::string rules = "p(X) :- n(X), not q(X).";
  for (int body = 0; body < 20; ++body) {
    rules += " q(X) :- e" + std::to_string(body) + "(X), f" + std::to_string(body) + "(X).";
  }
  const Limits limits{.max_size = 2000};
  EXPECT_THAT(refusal(rules, Limit::Size, limits),
              AllOf(names_round_and_size_of("negations in p"), HasSubstr("--stage factored")));
  EXPECT_THAT(compiled(rules, "p", {Stage::Factored, limits}),
              HasSubstr("(not e19(X) ; not f19(X))"));
}

TEST(Refusal, IsNotForManyFacts) {
  std::string rules = "p(X) :- e(X).";
  for (int fact = 0; fact < 5000; ++fact) {
    rules += " p(" + std::to_string(fact) + ").";
  }
  EXPECT_THAT(compiled(rules, "p", {.limits = {.max_size = 10'000}}),
              HasSubstr("p(4999) :- true."));
}

TEST(Refusal, OfABadProgramIsAnInputError) {
  EXPECT_THROW(compiled("p :- not q. q :- p."), InputError);
  EXPECT_THROW(compiled("#universe a. p(b) :- e(a)."), InputError);
}

TEST(Progress, FollowsTheRounds) {
  std::vector<std::string> reports;
  compiled(over(12, papers_rules), {},
           {.limits = {.progress = [&](std::string_view work) { reports.emplace_back(work); }}});
  EXPECT_THAT(reports, testing::Contains(HasSubstr("rem_man in round 13")));
}

}  // namespace
}  // namespace udl::unfolding
