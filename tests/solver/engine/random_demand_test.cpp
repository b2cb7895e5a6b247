// Many more towers than a validation draws, and general programs under limits at which fallbacks
// run, against the ground reference.
#include <gmock/gmock.h>

#include <map>
#include <set>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "props/src/generators/towers.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/cases.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {
namespace {

void expect_answers(Store& store, const Program& program, const props::Expected& expected,
                    const Options& options) {
  const Goal& goal = program.goals.front();
  const props::GroundAnswers found = props::instances(
      store, answers(store, program, goal, options).list(store), goal.variables, expected.over, {});
  ASSERT_EQ(props::lines_of(store, found, goal.variables),
            props::lines_of(store, expected.answers, goal.variables));
}

TEST(RandomDemand, TheEngineGivesTheAnswersOfTheReference) {
  const std::size_t cases = test::scaled(20'000);
  std::size_t with_answers = 0;
  for (std::size_t index = 0; index < cases; ++index) {
    const auto [store, program] = props::generators::tower(1, index);
    const props::Expected expected = props::reference(*store, program, program.goals.front());
    ASSERT_NO_FATAL_FAILURE(expect_answers(*store, program, expected, {}))
        << to_string(*store, program);
    with_answers += expected.answers.empty() ? 0 : 1;
  }
  EXPECT_GT(with_answers, cases / 3);
}

/// The goal's answers are ground.
void expect_outcome(Store& store, const Program& program, const props::Expected& expected,
                    const Options& options) {
  const Outcome outcome = dry_run(store, program, program.goals.front(), options);
  ASSERT_EQ(outcome.abort.has_value(), expected.status != props::Status::Commit);
  if (outcome.abort) {
    return;
  }
  std::set<std::vector<Symbol>> rows;
  std::map<Kind, std::set<Term>> facts;
  for (const props::GroundAnswer& answer : expected.answers) {
    rows.insert(answer.values);
    for (const Term update : answer.updates) {
      facts[store.kind(update)].insert(updated_atom(store, update));
    }
  }
  ASSERT_EQ(outcome.answers.size(), rows.size());
  ASSERT_THAT(facts_of(store, outcome.insertions),
              testing::UnorderedElementsAreArray(facts[Kind::Insert]));
  ASSERT_THAT(facts_of(store, outcome.deletions),
              testing::UnorderedElementsAreArray(facts[Kind::Delete]));
}

// Under a limit of a few rows, a fallback is tried almost at once.
TEST(RandomDemand, FallbacksGiveTheResultsOfTheReference) {
  const props::CaseOptions shape{.universes = props::Universes::Finite,
                                 .emphasis = props::Emphasis::Recursion};
  const std::size_t cases = test::scaled(3000);
  std::size_t finished = 0;
  for (std::size_t index = 0; index < cases; ++index) {
    const auto [store, program] = props::generate_case(shape, 1, index);
    const props::Expected expected = props::reference(*store, program, program.goals.front());
    for (const std::size_t rows : {15, 40, 120}) {
      for (const auto expect : {expect_answers, expect_outcome}) {
        try {
          ASSERT_NO_FATAL_FAILURE(expect(*store, program, expected, {.limits = {.max_rows = rows}}))
              << "within " << rows << " rows:\n"
              << to_string(*store, program);
          ++finished;
        } catch (const LimitReached& reached) {
          ASSERT_EQ(reached.limit(), Limit::Rows);
        }
      }
    }
  }
  EXPECT_GT(finished, 3 * cases);
}

}  // namespace
}  // namespace udl
