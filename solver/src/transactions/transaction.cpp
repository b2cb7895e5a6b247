#include "udl/solver/transaction.hpp"

#include <utility>
#include <variant>

#include "kernel/internal/programs.hpp"
#include "solver/internal/dependencies.hpp"
#include "solver/internal/fixpoint.hpp"
#include "solver/internal/paper.hpp"
#include "solver/internal/unfolding.hpp"
#include "solver/src/engine/engine.hpp"
#include "solver/src/transactions/answers.hpp"
#include "solver/src/transactions/blame.hpp"
#include "solver/src/transactions/update_phase.hpp"

namespace udl {
namespace {

Dependencies check_query(const Store& store, const Program& program, const Goal& goal) {
  check_well_formed(store, program, std::span(&goal, 1));
  Dependencies dependencies(store, program.rules);
  if (!program.inputs.empty()) {
    for (const Symbol predicate : dependencies.needed_by(goal.body)) {
      require_loaded(program, predicate);
    }
  }
  return dependencies;
}

Answers marking_phase(const engine::Query& query) {
  const auto& [store, program, dependencies, goal, options] = query;
  if (options.via == Evaluator::Engine) {
    auto found = engine::answers(query);
    return std::holds_alternative<Answers>(found)
               ? std::get<Answers>(std::move(found))
               : to_answers(store, goal.variables, std::get<engine::ConstrainedAnswers>(found));
  }
  if (options.via == Evaluator::Paper) {
    return to_answers(store, goal.variables,
                      paper::answers({store, program.universe, options.limits}, program, goal));
  }
  if (options.via == Evaluator::Compositional) {
    return to_answers(store, goal.variables,
                      unfolding::answers(store, program, goal, options.limits));
  }
  return to_answers(store, goal.variables, fixpoint::answers(store, program, goal, options.limits));
}

Outcome both_phases(const engine::Query& query) {
  const auto& [store, program, dependencies, goal, options] = query;
  if (options.via != Evaluator::Engine) {
    return update_phase(store, marking_phase(query), program.universe, options.limits);
  }
  auto found = engine::answers_and_union(query);
  if (const auto* const constrained = std::get_if<engine::ConstrainedAnswers>(&found)) {
    return update_phase(store, to_answers(store, goal.variables, *constrained), program.universe,
                        options.limits);
  }
  return unless_in_conflict(store, std::get<Outcome>(std::move(found)));
}

}  // namespace

Answers answers(Store& store, const Program& program, const Goal& goal, const Options& options) {
  return marking_phase({store, program, check_query(store, program, goal), goal, options});
}

Outcome dry_run(Store& store, const Program& program, const Goal& goal, const Options& options) {
  const Dependencies dependencies = check_query(store, program, goal);
  Outcome outcome = both_phases({store, program, dependencies, goal, options});
  if (outcome.abort && outcome.abort->reason == AbortReason::NonGround) {
    const Options quiet{.via = options.via,
                        .limits = options.limits,
                        .threads = options.threads,
                        .disabled_passes = options.disabled_passes};
    // The traced program differs only in its updates, so it has the same dependencies.
    outcome.abort =
        blame_non_ground(store, program, goal, outcome.abort->witness,
                         [&](const Program& traced, const Goal& traced_goal) {
                           return marking_phase({store, traced, dependencies, traced_goal, quiet});
                         });
  }
  if (outcome.abort) {
    outcome.answers = {.variables = goal.variables, .rows = Rows(goal.variables.size())};
  }
  return outcome;
}

Outcome run(Store& store, Program& program, const Goal& goal, const Options& options) {
  Outcome outcome = dry_run(store, program, goal, options);
  commit(outcome, program.facts);
  return outcome;
}

}  // namespace udl
