#include "udl/solver/transaction.hpp"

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

void check_query(const Store& store, const Program& program, const Goal& goal) {
  check_well_formed(store, program, std::span(&goal, 1));
  if (program.inputs.empty()) {
    return;
  }
  for (const Symbol predicate : Dependencies(store, program.rules).needed_by(goal.body)) {
    require_loaded(program, predicate);
  }
}

Answers marking_phase(Store& store, const Program& program, const Goal& goal,
                      const Options& options) {
  if (options.via == Evaluator::Engine) {
    return engine::answers(store, program, goal, options);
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

}  // namespace

Answers answers(Store& store, const Program& program, const Goal& goal, const Options& options) {
  check_query(store, program, goal);
  return marking_phase(store, program, goal, options);
}

Outcome dry_run(Store& store, const Program& program, const Goal& goal, const Options& options) {
  check_query(store, program, goal);
  Outcome outcome = options.via == Evaluator::Engine
                        ? engine::dry_run(store, program, goal, options)
                        : update_phase(store, marking_phase(store, program, goal, options),
                                       program.universe, options.limits);
  if (outcome.abort && outcome.abort->reason == AbortReason::NonGround) {
    const Options quiet{.via = options.via, .limits = options.limits, .threads = options.threads};
    outcome.abort = blame_non_ground(store, program, goal, outcome.abort->witness,
                                     [&](const Program& traced, const Goal& traced_goal) {
                                       return marking_phase(store, traced, traced_goal, quiet);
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
