#include "solver/src/engine/engine.hpp"

#include <utility>

#include "solver/internal/fixpoint.hpp"
#include "solver/src/engine/flatten.hpp"
#include "solver/src/engine/residual.hpp"
#include "solver/src/engine/reverse_recursion.hpp"
#include "solver/src/transactions/answers.hpp"
#include "solver/src/transactions/update_phase.hpp"

namespace udl::engine {
namespace {

FlatProgram prepare(Store& store, const Program& program, const Goal& goal, const Limits& limits) {
  FlatProgram flat = flatten(store, program, goal, limits);
  reverse_recursion(store, flat);
  return flat;
}

class Query {
 public:
  Query(Store& store, const Program& program, const Goal& goal, const Options& options)
      : store_(store),
        goal_(goal),
        limits_(options.limits),
        flat_(prepare(store, program, goal, options.limits)),
        analysis_(store, flat_, options.limits),
        ground_(store, options) {}

  Answers answers() {
    Answers found = is_ground() ? ground_answers() : constrained_answers();
    found.variables = goal_.variables;
    ground_.report_costs();
    return found;
  }

  Outcome dry_run() {
    if (!is_ground()) {
      return update_phase(store_, answers(), flat_.source->universe, limits_);
    }
    Outcome outcome = ground_.outcome(analysis_);
    outcome.answers.variables = goal_.variables;
    ground_.report_costs();
    return outcome;
  }

 private:
  bool is_ground() {
    return flat_.source->universe.is_finite() ||
           analysis_.safety.is_safe(
               {store_.predicate(flat_.goal), Adornment(goal_.variables.size())});
  }

  Answers ground_answers() {
    const Root root{flat_.goal, {analysis_.reach.updated_by(store_.predicate(flat_.goal))}};
    return std::move(ground_.answers(analysis_, std::span(&root, 1)).front());
  }

  Answers constrained_answers() {
    const Program residual = residual_program(store_, flat_, goal_, ground_, limits_);
    return to_answers(store_, goal_.variables,
                      fixpoint::answers(store_, residual, residual.goals.front(), limits_));
  }

  Store& store_;
  const Goal& goal_;
  const Limits& limits_;
  const FlatProgram flat_;
  Analysis analysis_;
  GroundEvaluator ground_;
};

}  // namespace

Answers answers(Store& store, const Program& program, const Goal& goal, const Options& options) {
  return Query(store, program, goal, options).answers();
}

Outcome dry_run(Store& store, const Program& program, const Goal& goal, const Options& options) {
  return Query(store, program, goal, options).dry_run();
}

}  // namespace udl::engine
