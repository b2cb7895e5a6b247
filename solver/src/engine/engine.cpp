#include "solver/src/engine/engine.hpp"

#include <optional>
#include <string>
#include <utility>

#include "solver/internal/fixpoint.hpp"
#include "solver/src/engine/flatten.hpp"
#include "solver/src/engine/kept.hpp"
#include "solver/src/engine/kept_plans.hpp"
#include "solver/src/engine/residual.hpp"
#include "solver/src/engine/reverse_recursion.hpp"
#include "solver/src/engine/row_set.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engine {
namespace {

FlatProgram flat_program(const Query& query, const Passes& passes) {
  FlatProgram flat = flatten(query.store, query.program, query.dependencies, query.goal,
                             query.options.limits, query.kept);
  flat.facts = query.facts;
  const auto text = [&] {
    std::string lines;
    for (const auto& [predicate, supply] : flat.needed) {
      if (supply == Supply::Kept) {
        lines += "% kept: " + std::string(query.store.text(predicate)) + "\n";
      }
    }
    return lines + to_string(query.store,
                             Program{.rules = flat.rules, .goals = {{{.atoms = {flat.goal}}}}});
  };
  passes.report(Pass::Flatten, true, text);
  if (passes.is_on(Pass::ReverseRecursion)) {
    reverse_recursion(query.store, query.dependencies, flat);
  }
  passes.show(Pass::ReverseRecursion,
              [&] { return flat.reversals.empty() ? std::string() : text(); });
  return flat;
}

Answers take_answers(const Query& query, Evaluated& found) {
  Answers answers = found.take_answers(0);
  answers.variables = query.goal.variables;
  return answers;
}

Outcome take_outcome(const Query& query, Evaluated& found) {
  return {.answers = take_answers(query, found),
          .insertions = found.take_facts(found.plan.insertions),
          .deletions = found.take_facts(found.plan.deletions)};
}

void report_costs(const Options& options, const Costs& costs) {
  if (!options.on_costs) {
    return;
  }
  std::vector<RuleCost> listed;
  for (const auto& [source, cost] : costs) {
    listed.push_back(cost);
  }
  options.on_costs(listed);
}

/// None unless plans are kept. Whoever looks at the passes, or chooses among them, has them run.
std::optional<GoalShape> shape_of(const Query& query, bool is_transaction) {
  const Options& options = query.options;
  if (query.kept == nullptr || query.kept->plans() == nullptr || options.on_plan ||
      options.on_pass || !options.disabled_passes.empty()) {
    return std::nullopt;
  }
  return query.kept->plans()->shape_of(query.goal, is_transaction);
}

/// None if there is no plan for the shape, or it does not serve this time.
std::optional<Outcome> by_kept_plan(const Query& query, const std::optional<GoalShape>& shape) {
  std::optional<GoalPlan> kept =
      shape ? query.kept->plans()->take(*shape, query.facts) : std::nullopt;
  if (!shape || !kept) {
    return std::nullopt;
  }
  Costs costs;
  std::optional<Evaluated> found = evaluate_again(kept->flat, std::move(kept->plan),
                                                  kept->assumes_consistent, query.options, costs);
  if (!found) {
    return std::nullopt;
  }
  Outcome outcome = take_outcome(query, *found);
  if (found->assumed_consistent && !conflicts_in(query.store, outcome).empty()) {
    return std::nullopt;
  }
  kept->plan = std::move(found->plan);
  query.kept->plans()->put(*shape, std::move(*kept));
  ++query.kept->reuse().plans;
  report_costs(query.options, costs);
  return outcome;
}

class Engine {
 public:
  /// With a `shape`, the plan is kept.
  Engine(const Query& query, std::optional<GoalShape> shape)
      : query_(query),
        shape_(std::move(shape)),
        store_(query.store),
        passes_(query.options),
        flat_(flat_program(query, passes_)),
        assumptions_(shape_ ? assumptions_of(flat_) : std::vector<Assumption>()),
        analysis_(store_, flat_, passes_, query.options.limits),
        goal_(store_.predicate(flat_.goal)) {}

  /// What `ground` gives if the goal's answers are ground, or else its constrained answers.
  template <class Ground>
  std::variant<Ground, ConstrainedAnswers> answer(Ground (Engine::*ground)(const Selectivity&)) {
    std::variant<Ground, ConstrainedAnswers> result;
    if (query_.program.universe.is_finite() ||
        analysis_.safety.is_safe({goal_, Adornment(query_.goal.variables.size())})) {
      passes_.show(Pass::SplitConstraints, [] { return std::string(); });
      analysis_.clashes.show();
      result = (this->*ground)(find_selective(analysis_));
    } else {
      const Program residual = residual_program(analysis_, query_.goal, query_.options, costs_);
      result = fixpoint::answers(store_, residual, residual.goals.front(), analysis_.limits);
    }
    report_costs(query_.options, costs_);
    return result;
  }

  Answers with_update_sets(const Selectivity& selectivity) {
    const Root root{flat_.goal, analysis_.clashes.share_of(goal_, {Carried::Extent::Everything})};
    Evaluated found = evaluate(analysis_, selectivity, {.roots = {root}}, query_.options, costs_);
    Answers answers = take_answers(query_, found);
    keep_plan(std::move(found));
    return answers;
  }

  // The pass assume-consistent. Most goals have no conflict even among their inconsistent
  // derivations, and then every derivation is consistent. If there are conflicts, only those facts
  // need carrying as sets.
  Outcome with_union(const Selectivity& selectivity) {
    const Carried exact = analysis_.clashes.to_decide({&goal_, 1});
    const bool assumes = exact.any() && passes_.is_on(Pass::AssumeConsistent);
    passes_.report(Pass::AssumeConsistent, assumes,
                   [] { return std::string("the goal carries no updates\n"); });
    Request request{.roots = {{flat_.goal, assumes ? Carried() : exact}},
                    .collects_updates = true,
                    .exact = assumes ? std::optional(exact) : std::nullopt};
    Evaluated found = evaluate(analysis_, selectivity, request, query_.options, costs_);
    Outcome outcome = take_outcome(query_, found);
    const std::vector<Term> conflicts =
        found.assumed_consistent ? conflicts_in(store_, outcome) : std::vector<Term>();
    if (conflicts.empty()) {
      keep_plan(std::move(found));
      return outcome;
    }
    passes_.show(Pass::AssumeConsistent, [&] {
      return "again, carrying " + std::to_string(conflicts.size()) + " in conflict\n";
    });
    outcome = {};
    request = {.roots = {{flat_.goal, analysis_.clashes.to_decide_conflicts(conflicts)}},
               .collects_updates = true,
               .conflicts = conflicts};
    found = evaluate(analysis_, selectivity, request, query_.options, costs_);
    return take_outcome(query_, found);
  }

 private:
  /// This takes the flat program away, so it comes last.
  void keep_plan(Evaluated found) {
    if (shape_ && found.went_as_planned) {
      query_.kept->plans()->put(std::move(*shape_),
                                {std::move(flat_), std::move(assumptions_), std::move(found.plan),
                                 found.assumed_consistent});
    }
  }

  const Query& query_;
  std::optional<GoalShape> shape_;
  Store& store_;
  const Passes passes_;
  FlatProgram flat_;
  std::vector<Assumption> assumptions_;
  Analysis analysis_;
  Symbol goal_;
  Costs costs_;
};

}  // namespace

std::variant<Answers, ConstrainedAnswers> answers(const Query& query) {
  std::optional<GoalShape> shape = shape_of(query, false);
  if (std::optional<Outcome> found = by_kept_plan(query, shape)) {
    return std::move(found->answers);
  }
  return Engine(query, std::move(shape)).answer(&Engine::with_update_sets);
}

std::variant<Outcome, ConstrainedAnswers> answers_and_union(const Query& query) {
  std::optional<GoalShape> shape = shape_of(query, true);
  if (std::optional<Outcome> found = by_kept_plan(query, shape)) {
    return std::move(*found);
  }
  return Engine(query, std::move(shape)).answer(&Engine::with_union);
}

std::vector<Term> conflicts_in(Store& store, const Outcome& outcome) {
  Database both;
  for (const auto& [predicate, deleted] : outcome.deletions) {
    const auto inserted = outcome.insertions.find(predicate);
    if (inserted == outcome.insertions.end()) {
      continue;
    }
    RowSet insertions;
    insertions.add(inserted->second);
    for (std::size_t row = 0; row < deleted.size(); ++row) {
      if (insertions.contains(deleted[row])) {
        both.try_emplace(predicate, deleted.arity()).first->second.add(deleted[row]);
      }
    }
  }
  return facts_of(store, both);
}

}  // namespace udl::engine
