// Large programs are ordinary input.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/scale.hpp"
#include "tests/support/text.hpp"

namespace udl {
namespace {

int even_count(std::size_t full) { return static_cast<int>(test::scaled(full)) / 2 * 2; }

TEST(Sizes, ARuleOf200Atoms) {
  const auto walk = [](const char* step) {
    return "p(X0) :- +seen(X200), " +
           test::repeated(
               200, [&](int at) { return fmt::format("{}(X{}, X{})", step, at, at + 1); }, ", ") +
           ". f(X, Y) :- -gone(X), e(X, Y). e(a, a). e(a, b). e(b, a). e(b, b). e(c, d).";
  };
  EXPECT_EQ(test::outcome_text(walk("e"), "p(X)"), "X = a | X = b; +seen(a), +seen(b)");
  EXPECT_EQ(test::outcome_text(walk("f"), "p(a)"), "true; +seen(a), +seen(b), -gone(a), -gone(b)");
}

TEST(Sizes, TheDemandOfALongBodyIsNoLongerThanAFewTimesTheBody) {
  constexpr int calls = 300;
  const std::string program =
      "e(a, b). e(b, a). f(X, Y) :- e(X, Y). p(X0, X300) :- " +
      test::repeated(
          calls, [](int at) { return fmt::format("f(X{}, X{})", at, at + 1); }, ", ") +
      ".";
  std::size_t length = 0;
  const auto measure = [&](std::string_view lines) {
    length += lines.starts_with("% magic-sets") ? lines.size() : 0;
  };
  EXPECT_EQ(test::answers_text(program, "p(a, Y)", {.on_plan = measure}), "Y = a");
  EXPECT_GT(length, program.size());
  EXPECT_LT(length, 12 * program.size());
}

TEST(Sizes, ThousandsOfRulesThatAreSafeOnlyThroughTheGoal) {
  const std::string program = "e(b)." + test::repeated(even_count(5'000), [](int at) {
                                return fmt::format("p(X) :- q{0}(X). q{0}(X) :- not e(X).", at);
                              });
  EXPECT_EQ(test::outcome_text(program, "p(a), not p(b)"), "true");
}

TEST(Sizes, ThousandsOfStrataThatEachUpdateAPredicateOfTheirOwn) {
  const int count = even_count(5'000);
  const std::string program =
      "p0(a). p0(b)." + test::repeated(count, [](int at) {
        return fmt::format("p{0}(X) :- -s{0}(X, on), +s{0}(X, off), p{1}(X).", at + 1, at);
      });
  EXPECT_EQ(test::outcome_text(program, fmt::format("(p{}(a))", count)), "true");
}

TEST(Sizes, TenThousandRules) {
  const int count = even_count(10'000);
  const std::string cycle = "e(a). p0(X) :- +done(X), e(X)." + test::repeated(count, [&](int at) {
                              return fmt::format("p{}(X) :- p{}(X).", (at + 1) % count, at);
                            });
  EXPECT_EQ(test::outcome_text(cycle, fmt::format("p{}(X)", count - 1)), "X = a; +done(a)");
  EXPECT_EQ(test::outcome_text(cycle, fmt::format("p{}(a)", count - 1)), "true; +done(a)");
}

TEST(Sizes, FiveThousandStrata) {
  const int count = even_count(5'000);
  const auto tower = [&](const char* guard) {
    return "p0(a). n(a). n(b)." + test::repeated(count, [&](int at) {
             return fmt::format("p{}(X) :- {}not p{}(X).", at + 1, guard, at);
           });
  };
  EXPECT_EQ(test::outcome_text(tower("n(X), "), fmt::format("p{}(X)", count)), "X = a");
  EXPECT_EQ(test::outcome_text(tower(""), fmt::format("p{}(a)", count)), "true");
  EXPECT_EQ(test::outcome_text(tower(""), fmt::format("not p{}(X)", count)), "X != a");
}

TEST(Sizes, APredicateThatCanBeCalledInEveryWay) {
  constexpr int arity = 24;
  const auto arguments = [](int changed) {
    return test::repeated(
        arity, [&](int at) { return at == changed ? "Y" : fmt::format("X{}", at); }, ", ");
  };
  const std::string constants = test::repeated(arity, [](int) { return "a"; }, ", ");
  const std::string program =
      fmt::format("e({0}). f(a). p({1}) :- e({1}).", constants, arguments(-1)) +
      test::repeated(arity, [&](int at) {
        return fmt::format("p({}) :- p({}), f(X{}).", arguments(-1), arguments(at), at);
      });
  EXPECT_EQ(test::outcome_text(program, "p(" + constants + ")", {.limits = {.max_size = 1000}}),
            "true");
}

TEST(Sizes, ALongRunOfQuantifiers) {
  const std::string blanks = test::repeated(even_count(2'000), [](int) { return "_"; }, ", ");
  EXPECT_EQ(test::outcome_text("", "not e(" + blanks + ")"), "true");
  EXPECT_EQ(test::outcome_text("e(a).", "exists X, X (e(X))"), "true");
}

TEST(Sizes, ManyFactsOfAnIntensionalPredicate) {
  const std::string facts =
      test::repeated(even_count(100'000), [](int at) { return fmt::format("e(n{}, a).", at); });
  EXPECT_EQ(test::outcome_text(facts + "e(X, Y) :- e(Y, X).", "e(a, n7)"), "true");
}

}  // namespace
}  // namespace udl
