#include "udl/solver/transaction.hpp"

#include <utility>
#include <variant>

#include "kernel/internal/programs.hpp"
#include "solver/internal/dependencies.hpp"
#include "solver/internal/fixpoint.hpp"
#include "solver/internal/paper.hpp"
#include "solver/internal/unfolding.hpp"
#include "solver/src/engine/facts.hpp"
#include "solver/src/transactions/answers.hpp"
#include "solver/src/transactions/blame.hpp"
#include "solver/src/transactions/phases.hpp"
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

/// The other evaluators take their facts from the program.
Program with_facts(const engine::Query& query) {
  Program program{.universe = query.program.universe, .rules = query.program.rules};
  for (const Symbol predicate : query.dependencies.needed_by(query.goal.body)) {
    const Rows* const rows =
        query.dependencies.is_intensional(predicate) ? nullptr : query.facts->rows(predicate);
    if (rows != nullptr && !rows->empty()) {
      program.facts.emplace(predicate, *rows);
    }
  }
  return program;
}

std::vector<Answer> symbolic_answers(const engine::Query& query, const Program& program) {
  const Limits& limits = query.options.limits;
  if (query.options.via == Evaluator::Paper) {
    return paper::answers({query.store, program.universe, limits}, program, query.goal);
  }
  if (query.options.via == Evaluator::Compositional) {
    return unfolding::answers(query.store, program, query.goal, limits);
  }
  return fixpoint::answers(query.store, program, query.goal, limits);
}

Outcome both_phases(const engine::Query& query) {
  Store& store = query.store;
  const Universe& universe = query.program.universe;
  const Limits& limits = query.options.limits;
  if (query.options.via != Evaluator::Engine) {
    return update_phase(store, marking_phase(query), universe, limits);
  }
  auto found = engine::answers_and_union(query);
  if (const auto* const constrained = std::get_if<engine::ConstrainedAnswers>(&found)) {
    return update_phase(store, to_answers(store, query.goal.variables, *constrained), universe,
                        limits);
  }
  return unless_in_conflict(store, std::get<Outcome>(std::move(found)));
}

}  // namespace

Answers marking_phase(const engine::Query& query) {
  const std::vector<Term>& variables = query.goal.variables;
  if (query.options.via != Evaluator::Engine) {
    return to_answers(query.store, variables,
                      query.facts == nullptr ? symbolic_answers(query, query.program)
                                             : symbolic_answers(query, with_facts(query)));
  }
  auto found = engine::answers(query);
  return std::holds_alternative<Answers>(found)
             ? std::get<Answers>(std::move(found))
             : to_answers(query.store, variables, std::get<engine::ConstrainedAnswers>(found));
}

Outcome dry_run(const engine::Query& query) {
  Outcome outcome = both_phases(query);
  if (outcome.abort && outcome.abort->reason == AbortReason::NonGround) {
    const Options quiet{.via = query.options.via,
                        .limits = query.options.limits,
                        .threads = query.options.threads,
                        .disabled_passes = query.options.disabled_passes};
    // The traced program differs only in its updates, so it has the same dependencies.
    const auto mark = [&](const Program& traced, const Goal& goal) {
      return marking_phase({query.store, traced, query.dependencies, goal, quiet, query.facts});
    };
    outcome.abort =
        blame_non_ground(query.store, query.program, query.goal, outcome.abort->witness, mark);
  }
  if (outcome.abort) {
    const std::vector<Term>& variables = query.goal.variables;
    outcome.answers = {.variables = variables, .rows = Rows(variables.size())};
  }
  return outcome;
}

Answers answers(Store& store, const Program& program, const Goal& goal, const Options& options) {
  return marking_phase({store, program, check_query(store, program, goal), goal, options});
}

Outcome dry_run(Store& store, const Program& program, const Goal& goal, const Options& options) {
  return dry_run({store, program, check_query(store, program, goal), goal, options});
}

Outcome run(Store& store, Program& program, const Goal& goal, const Options& options) {
  Outcome outcome = dry_run(store, program, goal, options);
  commit(outcome, program.facts);
  return outcome;
}

}  // namespace udl
