// Cyclic bodies: which ones are, and that they take few steps where binary joins take many.
#include "solver/src/engine/datalog/generic_join.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/solver/engine/datalog/plans.hpp"
#include "udl/kernel/error.hpp"

namespace udl::datalog::test {
namespace {

bool has_cycle(const std::string& body) {
  return is_cyclic(numbered(PlanBuilder("p(0) :- " + body + ".").plan, 0));
}

TEST(CyclicBodies, AreThoseWithoutAJoinTree) {
  EXPECT_TRUE(has_cycle("e(A, B), e(B, C), e(C, A)"));
  EXPECT_TRUE(has_cycle("e(X, Y), e(A, B), e(C, D), e(B, C), e(D, A), e(D, E)"));
  EXPECT_TRUE(has_cycle("r(A, B, C), r(A, B, D), r(A, C, D), r(B, C, D)"));
  EXPECT_FALSE(has_cycle("e(A, B), e(C, D), e(B, C), e(B, A), e(B, B)"));
  EXPECT_FALSE(has_cycle("e(A, B), e(B, C), e(C, A), r(A, B, C)"));
  EXPECT_FALSE(has_cycle("e(1, B), e(B, C), e(C, 1)"));
  EXPECT_FALSE(has_cycle("e(A, B), e(B, C), e(C, D), not e(D, A), A != C"));
}

TEST(CyclicBodies, BindFirstTheVariableThatBoundOnesNarrowMost) {
  PlanBuilder builder("p(C, I) :- s(C, D), both(I, D, E), wanted(I), s(C, E).");
  const Rule rule = numbered(builder.plan, 0);
  std::vector<Term> order;
  for (const Register variable :
       variable_order(rule, std::vector<std::size_t>{0, 1, 2, 3}, anything)) {
    order.push_back(rule.terms[variable]);
  }
  EXPECT_EQ(order, (std::vector{builder.term("E"), builder.term("I")}));
}

/// Each test runs on one thread and on two.
class GenericJoin : public testing::TestWithParam<std::size_t> {
 protected:
  static constexpr std::uint32_t spokes = 4200;

  /// Node 0 has an edge to and from each of the others, which form a line.
  void add_hub() {
    for (std::uint32_t node = 1; node <= spokes; ++node) {
      builder.add_fact("e", {0, node});
      builder.add_fact("e", {node, 0});
      if (node < spokes) {
        builder.add_fact("e", {node, node + 1});
      }
    }
  }

  /// Within far fewer steps than there are pairs of spokes.
  std::size_t size_of(const std::string& relation) {
    builder.want_only(relation);
    builder.plan.max_steps = std::size_t{spokes} * spokes / 4;
    return evaluate(builder.plan, {}, GetParam()).rows[builder.index(relation)].size();
  }

  void expect_binary_joins_to_fail(const std::string& relation) {
    builder.plan.disabled.set(index_of(Optimisation::GenericJoin));
    EXPECT_THROW(size_of(relation), LimitReached);
  }

  PlanBuilder builder;
};

TEST_P(GenericJoin, FindsTheTrianglesAndCliquesOfAHub) {
  add_hub();
  builder.add(
      "all(A, B, C) :- e(A, B), e(B, C), e(C, A). nodes(C) :- e(A, B), e(B, C), e(C, A)."
      "some(A, B, C) :- e(A, B), e(B, C), e(C, A), not e(B, A), C != 7, A != 7."
      "cliques(A, B, C, D) :- e(A, B), e(A, C), e(A, D), e(B, C), e(B, D), e(C, D).");
  EXPECT_EQ(size_of("all"), 3 * (spokes - 1));
  EXPECT_EQ(size_of("nodes"), spokes + 1);
  EXPECT_EQ(size_of("some"), spokes - 2);
  EXPECT_EQ(size_of("cliques"), 0);
  expect_binary_joins_to_fail("all");
}

// Each row has at most one cell that is not 0, and so has each answer.
TEST_P(GenericJoin, JoinsALoomisWhitneyBodyWithConstantsAndRepeatedVariables) {
  for (std::uint32_t value = 0; value <= spokes; ++value) {
    for (std::size_t column = 0; column < 3; ++column) {
      Row row(3);
      row[column] = value;
      builder.add_fact("r", row);
      builder.add_fact("s", {row[0], row[1], 5, row[2], value % 2 == 0 ? row[2] : 0});
    }
  }
  builder.add(
      "p(A, B, C, D) :- r(A, B, C), r(A, B, D), r(A, C, D), r(B, C, D)."
      "q(A, B, C, D) :- r(A, B, C), r(A, B, D), r(A, C, D), s(B, C, 5, D, D).");
  EXPECT_EQ(size_of("p"), 4 * spokes + 1);
  EXPECT_EQ(size_of("q"), 3 * spokes + spokes / 2 + 1);
  expect_binary_joins_to_fail("p");
}

// It reaches every edge in both directions, a few in each round, and each round meets the hub.
TEST_P(GenericJoin, JoinsInARecursion) {
  add_hub();
  builder.add(
      "p(0, 1). p(A, C) :- p(A, B), e(B, C), e(C, A). p(C, A) :- p(A, B), e(B, C), e(C, A).");
  EXPECT_EQ(size_of("p"), 4 * spokes - 2);
  expect_binary_joins_to_fail("p");
}

// Each T hangs on both K and P, so no part of the body can be split off.
TEST_P(GenericJoin, DoesNotMultiplyOutVariablesThatOnlyHaveToExist) {
  for (std::uint32_t value = 0; value < 10; ++value) {
    builder.add_fact("w", {value, 20});
    builder.add_fact("e", {30, value});
    builder.add_fact("e", {31, value});
  }
  builder.add_fact("last", {30, 9});
  std::string body;
  for (int leg = 0; leg < 14; ++leg) {
    body += fmt::format("w(T{0}, K), e(P, T{0}), ", leg);
  }
  builder.add("p(P) :- " + body + "w(U, K), last(P, U).");
  EXPECT_EQ(size_of("p"), 1);
}

// The sets are intersected in several parts, and the dead variable B asks for a Once.
TEST_P(GenericJoin, KeepsEveryPartOfALargeIntersection) {
  constexpr std::uint32_t nodes = 12;
  constexpr std::uint32_t values = 200;
  for (std::uint32_t node = 0; node < nodes; ++node) {
    for (std::uint32_t other = 0; other < values; ++other) {
      builder.add_fact("e", {node, other % nodes});
      builder.add_fact("f", {node, other});
      builder.add_fact("g", {node, other + node});
    }
  }
  builder.add(
      "p(A, C) :- e(A, B), e(B, D), f(D, C), g(A, C). q(C, A) :- e(A, B), e(B, D), f(D, C), g(A, "
      "C)."
      "r(W, C) :- e(A, B), f(B, C), g(A, C), e(A, W).");
  EXPECT_EQ(size_of("p"), nodes * values - nodes * (nodes - 1) / 2);
  EXPECT_EQ(size_of("q"), nodes * values - nodes * (nodes - 1) / 2);
  EXPECT_EQ(size_of("r"), nodes * values);
}

INSTANTIATE_TEST_SUITE_P(Threads, GenericJoin, testing::Values(1, 2),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace udl::datalog::test
