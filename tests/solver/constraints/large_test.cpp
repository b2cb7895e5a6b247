// Input on which a naive method takes exponential or quadratic time, and input past the limits.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <string>

#include "tests/support/patterns.hpp"
#include "tests/support/scale.hpp"
#include "udl/solver/constraints.hpp"

namespace udl {
namespace {

std::string pairwise_different(std::size_t count) {
  std::string text = "true";
  for (std::size_t i = 1; i < count; ++i) {
    text += ", " + test::spelled_out(i, fmt::format("X{{0}} != X{}", i), ", ");
  }
  return text;
}

Universe constants(Store& store, std::size_t count) {
  return parse_universe(store, test::spelled_out(count, "c{0}", ", "));
}

std::optional<Limit> limit_reached(const std::function<void()>& work) {
  try {
    work();
  } catch (const LimitReached& reached) {
    return reached.limit();
  }
  return std::nullopt;
}

TEST(Large, PigeonsNeedAsManyHoles) {
  Store store;
  const Term pigeons = parse_formula(store, pairwise_different(20));
  EXPECT_FALSE(solvable(store, pigeons, constants(store, 19)));
  EXPECT_TRUE(solvable(store, pigeons, constants(store, 20)));
  EXPECT_EQ(neg(store, pigeons, constants(store, 19)), truth);
  // Here no two constants are interchangeable.
  const Term choosy = parse_formula(store, test::spelled_out(19, "X{0} != c{0}", ", "));
  EXPECT_FALSE(solvable(store, store.conjunction({pigeons, choosy}), constants(store, 19)));
}

TEST(Large, ColouringWithoutALargeClique) {
  // A wheel with an odd rim needs four colours.
  Store store;
  const Term wheel =
      parse_formula(store, test::spelled_out(100, "X{0} != X{1}, Hub != X{0}", ", ") +
                               ", X100 != X0, Hub != X100");
  EXPECT_FALSE(solvable(store, wheel, constants(store, 3)));
  EXPECT_TRUE(solvable(store, wheel, constants(store, 4)));
}

TEST(Large, SolvabilityBuildsNoNormalForm) {
  Store store;
  const std::string choices =
      test::spelled_out(test::scaled(200), "(A{0} = a, B{0} = b ; A{0} = c, B{0} = d)", ", ");
  EXPECT_TRUE(solvable(store, parse_formula(store, choices)));
  const std::string core =
      ", (Y = a ; Y = b), (Z = a ; Z = b), (W = a ; W = b), Y != Z, Z != W, Y != W";
  EXPECT_FALSE(solvable(store, parse_formula(store, choices + core)));
}

TEST(Large, NegOfFactsIsLinear) {
  const std::size_t facts = test::scaled(10'000);
  Store store;
  const Term pairs = parse_formula(store, test::spelled_out(facts, "X = a{0}, Y = b{0}", " ; "));
  const Term negated = neg(store, pairs);
  EXPECT_EQ(store.disjuncts(negated).size(), facts + 1);
  EXPECT_EQ(neg(store, negated), pairs);
  const Term triples =
      parse_formula(store, test::spelled_out(facts, "X = a{0}, Y = b{0}, Z = c{1}", " ; "));
  EXPECT_LE(store.disjuncts(neg(store, triples)).size(), 3 * facts + 1);
}

TEST(Large, NegOfALongConjunction) {
  Store store;
  EXPECT_EQ(
      neg(store, parse_formula(store, test::spelled_out(test::scaled(3000), "X{0} = a", ", "))),
      parse_formula(store, test::spelled_out(test::scaled(3000), "X{0} != a", " ; ")));
}

TEST(Large, HiddenVariablesGoOneAtATime) {
  Store store;
  const Term chain = parse_formula(
      store, test::spelled_out(
                 60, "(X{0} = a, X{1} = b ; X{0} = b, X{1} = a ; X{0} = X{1}, X{0} = a)", ", "));
  EXPECT_EQ(project(store, chain, std::array{store.variable("X0")}),
            parse_formula(store, "X0 = a ; X0 = b"));
}

TEST(Large, AResultPastTheSizeLimitIsRefused) {
  for (const char* pattern : {"X{0} = a, Y{0} = b", "X{0} = X{1}, Y{0} = Y{1}",
                              "(X{0} = a ; Y{0} = b), (X{1} = b ; Z{0} = c)"}) {
    Store store;
    const Term formula = parse_formula(store, test::spelled_out(60, pattern, " ; "));
    EXPECT_EQ(limit_reached([&] { neg(store, formula, {}, {.max_size = test::scaled(20'000)}); }),
              Limit::Size)
        << pattern;
  }
}

TEST(Large, AnInterruptStopsTheWork) {
  Store store;
  const std::atomic<bool> interrupt = true;
  const Limits limits{.interrupt = &interrupt};
  const Term formula = parse_formula(store, "X = a, Y = b ; X = b");
  EXPECT_EQ(limit_reached([&] { neg(store, formula, {}, limits); }), Limit::Interrupt);
  EXPECT_EQ(limit_reached([&] { solvable(store, formula, {}, limits); }), Limit::Interrupt);
}

}  // namespace
}  // namespace udl
