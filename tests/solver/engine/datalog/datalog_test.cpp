// The promises of datalog.hpp, and plans so large that a poor method would never end.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>
#include <thread>

#include "tests/solver/engine/datalog/plans.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/error.hpp"

namespace udl::datalog::test {
namespace {

constexpr std::uint32_t several_batches = 10'000;

/// Each test runs on one thread and on two.
class Core : public testing::TestWithParam<std::size_t> {
 protected:
  std::vector<Row> rows_of(const std::string& relation) {
    builder.want_only(relation);
    return listed(evaluate(builder.plan, limits, GetParam()).rows[builder.index(relation)]);
  }

  std::size_t size_of(const std::string& relation) {
    builder.want_only(relation);
    return evaluate(builder.plan, limits, GetParam()).rows[builder.index(relation)].size();
  }

  std::optional<Limit> limit_reached() {
    try {
      evaluate(builder.plan, limits, GetParam());
    } catch (const LimitReached& error) {
      return error.limit();
    }
    return std::nullopt;
  }

  void add_line(std::uint32_t edges) {
    for (std::uint32_t node = 0; node < edges; ++node) {
      builder.add_fact("e", {node, node + 1});
    }
  }

  void add_clique(std::uint32_t nodes) {
    for (std::uint32_t pair = 0; pair < nodes * nodes; ++pair) {
      builder.add_fact("e", {pair / nodes, pair % nodes});
    }
  }

  /// `e(X0, X1), e(X1, X2), ...` in a scrambled order.
  static std::string chain(const std::string& relation, const std::string& variable, int atoms) {
    std::string body;
    for (int place = 0; place < atoms; ++place) {
      const int link = place * 77 % atoms;
      body += fmt::format("{0}({1}{2}, {1}{3}), ", relation, variable, link, link + 1);
    }
    return body;
  }

  /// One join that looks for 21 different values among 20.
  void add_endless_join() {
    add_line(20);
    std::string body;
    for (int pigeon = 0; pigeon <= 20; ++pigeon) {
      body += fmt::format("e(X{0}, Y{0}), ", pigeon);
      for (int other = 0; other < pigeon; ++other) {
        body += fmt::format("X{} != X{}, ", pigeon, other);
      }
    }
    builder.add("p(X0) :- " + body + ".");
  }

  PlanBuilder builder;
  Limits limits;
};

TEST_P(Core, HasRelationsWithoutColumns) {
  builder.add("yes. also :- yes, not no. no :- missing(X). never :- also, no.");
  EXPECT_EQ(rows_of("also"), std::vector<Row>{{}});
  EXPECT_EQ(size_of("never"), 0);
}

TEST_P(Core, HasRelationsOfAHundredColumns) {
  std::string forward;
  std::string rotated;
  Row row;
  for (std::uint32_t column = 0; column < 100; ++column) {
    forward += fmt::format("X{} ", column);
    rotated += fmt::format("X{} ", (column + 1) % 100);
    row.push_back(column);
  }
  builder.add(fmt::format("p({}) :- p({}).", rotated, forward));
  builder.add_fact("p", row);
  EXPECT_EQ(size_of("p"), 100);
}

TEST_P(Core, SkipsWhatNoWantedRelationNeeds) {
  builder.add("p(1). q(X, Y) :- e(X, Y).");
  add_line(10);
  limits.max_rows = 1;
  EXPECT_EQ(size_of("p"), 1);
}

TEST_P(Core, CountsTheRoundsAndNewRowsOfEachClause) {
  builder.add("p(0). p(Y) :- p(X), e(X, Y). q(X) :- missing(X).");
  add_line(5);
  const std::vector<ClauseCost> costs = evaluate(builder.plan, limits, GetParam()).costs;
  ASSERT_EQ(costs.size(), 3);
  EXPECT_EQ(costs[0].rows, 1);
  EXPECT_EQ(costs[1].rows, 5);
  EXPECT_EQ(costs[1].rounds, 6);
  EXPECT_GT(costs[1].time.count(), 0);
  EXPECT_EQ(costs[2].rounds, 0);
}

TEST_P(Core, RunsADelayedClauseOnlyWhenSmallerDelaysAreDone) {
  // `far` goes from each asked node to the end of the line, and `near` is its complement.
  builder.add(
      "ask(0). ask(Y) :- top(X), jump(X, Y). walk(X, X) :- ask(X). walk(X, Z) :- walk(X, Y), e(Y, "
      "Z)."
      "top(X) :- ask(X), not near(X). near(X) :- ask(X), not walk(X, 9)."
      "jump(0, 3). jump(3, 20). jump(3, 5). jump(20, 1).");
  builder.plan.clauses[4].delay = 2;
  builder.plan.clauses[5].delay = 1;
  add_line(9);
  EXPECT_EQ(rows_of("top"), (std::vector<Row>{{0}, {3}, {5}}));
}

TEST_P(Core, GivesADelayedClauseAllItsRowsAtOneMoment) {
  builder.add("p(Y) :- e(X, Y), not p(X).");
  builder.plan.clauses[0].delay = 1;
  add_line(several_batches);
  EXPECT_EQ(size_of("p"), several_batches);
}

TEST_P(Core, CallsAComputationOnTheCallingThreadAndPassesOnWhatItThrows) {
  builder.add("p(X, Z) :- e(X, Y).");
  add_line(several_batches);
  std::size_t calls = 0;
  const auto function = [&, caller = std::this_thread::get_id()](std::span<const Symbol> inputs) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    return ++calls <= several_batches ? inputs[0] : throw std::range_error("enough");
  };
  builder.plan.clauses[0].computation = {builder.term("Z"), {builder.term("Y")}, function};
  EXPECT_EQ(rows_of("p"), rows_of("e"));
  EXPECT_THROW(size_of("p"), std::range_error);
}

TEST_P(Core, RejectsPlansThatBreakItsContract) {
  for (const char* text : {"p(X) :- q(Y). q(1).", "p(X) :- q(X), X != Y. q(1).",
                           "p(X) :- q(X), not p(X). q(1).", "p(X) :- p(X, X)."}) {
    EXPECT_THROW(evaluate(PlanBuilder(text).plan, limits, GetParam()), std::invalid_argument)
        << text;
  }
}

TEST_P(Core, ClosesAGraphWithAnyFormOfRecursion) {
  const std::uint32_t edges = 100 + udl::test::scaled(500);
  add_line(edges);
  builder.add(
      "left(X, Y) :- e(X, Y). left(X, Z) :- left(X, Y), e(Y, Z)."
      "right(X, Y) :- e(X, Y). right(X, Z) :- e(X, Y), right(Y, Z)."
      "both(X, Y) :- e(X, Y). both(X, Z) :- both(X, Y), both(Y, Z)."
      "all(X, Y) :- left(X, Y), right(X, Y), both(X, Y), not left(Y, X).");
  for (const char* relation : {"left", "right", "both", "all"}) {
    EXPECT_EQ(size_of(relation), edges * (edges + 1) / 2) << relation;
  }
}

// Only tables with thousands of keys are prefetched, which overwrites the loops' registers.
TEST_P(Core, JoinsThroughLargeTables) {
  constexpr std::uint32_t nodes = 4200;
  add_line(nodes);
  for (std::uint32_t node = 0; node < nodes; ++node) {
    builder.add_fact("hub", {node % 3, node, node % 2 == 0 ? node : 0});
  }
  builder.add(
      "p(H, X, Z) :- hub(H, X, X), e(X, Y), e(Y, Z). q(X, Z) :- hub(1, X, X), not e(Z, X), e(X, Z)."
      "r(X) :- p(H, X, Z), not hub(H, Z, Z), e(X, Y), e(Y, Z)."
      "pick(2). s(X, Y, Z) :- pick(H), hub(H, X, Y), e(X, Z).");
  const auto model = naive_model(builder.plan, {{2}, {3}, {4}, {5}, {6}}, 1'000'000).value();
  for (const char* name : {"p", "q", "r", "s"}) {
    const RowSet& rows = model[builder.index(name)];
    EXPECT_GE(rows.size(), nodes / 6);
    EXPECT_TRUE(rows_of(name) == std::vector<Row>(rows.begin(), rows.end())) << name;
  }
}

TEST_P(Core, DoesNotEnumerateThePathsOfALongChain) {
  add_clique(4);
  builder.add("ends(X0, X200) :- " + chain("e", "X", 200) + ".");
  builder.add("none(X0) :- " + chain("e", "X", 200) + "not e(X200, X200).");
  builder.add("grown(X, Y) :- e(X, Y). grown(X0, X24) :- " + chain("grown", "X", 24) + ".");
  EXPECT_EQ(size_of("ends"), 4 * 4);
  EXPECT_EQ(size_of("none"), 0);
  EXPECT_EQ(size_of("grown"), 4 * 4);
}

TEST_P(Core, DoesNotMultiplyOutTheBranchesOfABody) {
  add_clique(12);
  std::string body = chain("e", "X", 40);
  for (int leg = 0; leg < 40; ++leg) {
    const std::string variable = fmt::format("L{}x", leg);
    body += fmt::format("e(X{}, {}0), {}", leg, variable, chain("e", variable, 3));
  }
  builder.add("ends(X0, X40) :- " + body + ".");
  EXPECT_EQ(size_of("ends"), 12 * 12);
}

TEST_P(Core, DoesNotRepeatAPartThatSharesNoVariable) {
  add_line(udl::test::scaled(200'000));
  builder.add("p(X) :- e(X, Y), e(A, B), e(B, A).");
  EXPECT_EQ(size_of("p"), 0);
}

// `wide` has one row, many times over, if its last two columns are ignored.
TEST_P(Core, DoesNotRepeatAJoinForColumnsThatItIgnores) {
  const std::uint32_t rows = udl::test::scaled(200'000);
  for (std::uint32_t row = 0; row < rows; ++row) {
    builder.add_fact("wide", {0, 1, row, row});
    builder.add_fact("pairs", {1, row, row});
    builder.add_fact("echo", {1, 0, 0, row});
    builder.add_fact("sparse", {1, row * 1000});
  }
  builder.add_fact("one", {0});
  builder.add("scanned(X, Z, W) :- wide(X, Y, A, B), pairs(Y, Z, W).");
  builder.add("carried(Z, W, X) :- wide(X, Y, A, B), pairs(Y, Z, W).");
  builder.add("sent(X, Z) :- wide(X, Y, A, B), sparse(Y, Z).");
  builder.add("listed(X, Z, W) :- one(V), wide(V, Y, A, B), wide(X, Y, C, D), pairs(Y, Z, W).");
  builder.add("last(Z, W, X, Y) :- pairs(V, Z, W), echo(V, Y, X, C).");
  builder.add("grown(X, Y, A, B) :- wide(X, Y, A, B).");
  builder.add("grown(Z, Z, W, 0) :- grown(0, Y, A, B), pairs(Y, Z, W), Z != 0.");
  for (const char* const relation : {"scanned", "carried", "sent", "listed", "last"}) {
    EXPECT_EQ(size_of(relation), rows) << relation;
  }
  EXPECT_EQ(size_of("grown"), 2 * rows - 1);
}

// Each row has as many witnesses as there are rows.
TEST_P(Core, StopsATestAtItsFirstWitness) {
  const std::uint32_t rows = 20'000;
  for (std::uint32_t row = 1; row <= rows; ++row) {
    builder.add_fact("e", {0, row});
    builder.add_fact("back", {row, 0});
    builder.add_fact("same", {row, row});
    builder.add_fact("wide", {0, row, row});
    builder.add_fact("n", {row});
  }
  builder.plan.max_steps = 200 * rows;
  const std::vector<std::pair<std::string, std::size_t>> bodies{
      {"e(X, Y), e(X, Z), Z != Y", rows},
      {"e(X, Z), back(Y, X), Z != Y", rows},
      {"back(Z, X), back(Y, X), Z != Y", rows},
      {"e(X, Y), n(Z), Z != Y", rows},
      {"e(X, Y), e(X, Z), not same(Y, Z)", rows},
      {"e(X, Y), e(X, Z), same(Z, W), W != Y", rows},
      {"e(X, Y), wide(X, Z, W), Z != Y, W != Y", rows},
      {"e(X, Y), e(X, Z), e(X, W), e(X, V), Z != Y, W != Y, V != Y, Z != W, Z != V, W != V", rows},
      {"e(X, Y), e(X, Z), Z != Y, same(Y, W), not same(W, Y)", 0}};
  for (std::size_t number = 0; number < bodies.size(); ++number) {
    const auto& [body, expected] = bodies[number];
    builder.add(fmt::format("p{0}(X, Y) :- {1}. q{0}(Y, X) :- {1}. r{0}(Y) :- {1}.", number, body));
    for (const char head : {'p', 'q', 'r'}) {
      std::size_t size = 0;
      EXPECT_NO_THROW(size = size_of(fmt::format("{}{}", head, number))) << head << ": " << body;
      EXPECT_EQ(size, expected) << head << ": " << body;
    }
  }
}

TEST_P(Core, CountsAndShowsEachOptimisationUnlessItIsOff) {
  for (std::uint32_t node = 1; node < 100; ++node) {
    builder.add_fact("e", {node / 20, node});
  }
  builder.add(
      "p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, Z). q(X) :- e(X, 9), e(A, B), e(B, A)."
      "r(X, 1) :- e(X, Y), e(Z, W), e(Y, Z), not q(W), W != 3."
      "t(1, 2). s(X, Y, Z) :- t(X, Y), t(Y, Z), t(Z, X).");
  builder.plan.spell = [&](Term term) {
    for (const char* const name : {"X", "Y", "Z", "W", "A", "B"}) {
      if (builder.term(name) == term) {
        return std::string(name);
      }
    }
    return std::to_string(static_cast<std::uint32_t>(symbol_of(term)));
  };
  const Result result = evaluate(builder.plan, limits, GetParam());
  EXPECT_EQ(result.shown[index_of(Optimisation::SplitBodies)],
            "subquery#1 :- e(A, B), e(B, A).\nq(X) :- e(X, 9), subquery#1.\n");
  EXPECT_EQ(result.shown[index_of(Optimisation::TurnClosures)],
            "p(X, Z) :- p(X, Y), e(Y, Z). => p(X, Z) :- p(Y, Z), e(X, Y).\n");
  EXPECT_EQ(result.shown[index_of(Optimisation::GenericJoin)],
            "s(X, Y, Z) :- t(X, Y), t(Y, Z), t(Z, X). % then by (Z)\n");
  for (std::size_t which = 0; which < optimisation_names.size(); ++which) {
    SCOPED_TRACE(optimisation_names[which]);
    EXPECT_GT(result.fired[which], 0);
    builder.plan.disabled.reset().set(which);
    EXPECT_EQ(evaluate(builder.plan, limits, GetParam()).fired[which], 0);
  }
}

TEST_P(Core, EvaluatesThousandsOfStrata) {
  const std::size_t strata = 2 * udl::test::scaled(2500);
  builder.add("node(1). node(2). p0(1).");
  for (std::size_t level = 1; level <= strata; ++level) {
    builder.add(fmt::format("p{}(X) :- node(X), not p{}(X).", level, level - 1));
  }
  EXPECT_EQ(rows_of(fmt::format("p{}", strata)), std::vector<Row>{{1}});
}

TEST_P(Core, EvaluatesAComponentOfThousandsOfClauses) {
  const std::size_t clauses = udl::test::scaled(10'000);
  add_line(9);
  builder.add(fmt::format("p0(0). p0(Y) :- p{}(X), e(X, Y).", clauses));
  for (std::size_t level = clauses; level > 0; --level) {
    builder.add(fmt::format("p{}(X) :- p{}(X).", level, level - 1));
  }
  EXPECT_EQ(size_of("p1"), 10);
}

TEST_P(Core, EvaluatesAMillionRoundsOfOneRow) {
  const std::uint32_t rounds = udl::test::scaled(1'000'000);
  add_line(rounds);
  builder.add("p(0). p(Y) :- p(X), e(X, Y).");
  EXPECT_EQ(size_of("p"), rounds + 1);
}

TEST_P(Core, StopsAtTheRowLimitAndNotBefore) {
  add_line(100);
  builder.add("p(X, Y) :- e(X, A), e(Y, B).");
  limits.max_rows = 100 * 100;
  EXPECT_EQ(limit_reached(), std::nullopt);
  limits.max_rows -= 1;
  EXPECT_EQ(limit_reached(), Limit::Rows);
}

TEST_P(Core, StopsAtTheDeadlineInsideOneJoin) {
  add_endless_join();
  limits.deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  EXPECT_EQ(limit_reached(), Limit::Time);
}

TEST_P(Core, StopsAfterThePlansStepsInsideOneJoin) {
  add_endless_join();
  builder.plan.max_steps = 1'000'000;
  EXPECT_EQ(limit_reached(), Limit::Time);
}

TEST_P(Core, ReportsProgressAndHeedsAnInterruptInsideOneJoin) {
  add_endless_join();
  std::atomic<bool> interrupt = false;
  limits.interrupt = &interrupt;
  limits.progress = [&, caller = std::this_thread::get_id()](std::string_view message) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_EQ(message, "the evaluation of p: 0 rows so far");
    interrupt = true;
  };
  EXPECT_EQ(limit_reached(), Limit::Interrupt);
}

INSTANTIATE_TEST_SUITE_P(Threads, Core, testing::Values(1, 2), testing::PrintToStringParamName());

}  // namespace
}  // namespace udl::datalog::test
