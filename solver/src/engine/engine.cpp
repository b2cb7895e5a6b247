#include "solver/src/engine/engine.hpp"

#include <string>
#include <utility>

#include "solver/internal/fixpoint.hpp"
#include "solver/src/engine/flatten.hpp"
#include "solver/src/engine/residual.hpp"
#include "solver/src/engine/reverse_recursion.hpp"
#include "solver/src/engine/row_set.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engine {
namespace {

FlatProgram flat_program(const Query& query, const Passes& passes) {
  FlatProgram flat =
      flatten(query.store, query.program, query.dependencies, query.goal, query.options.limits);
  const auto text = [&] {
    return to_string(query.store,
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

class Engine {
 public:
  explicit Engine(const Query& query)
      : query_(query),
        store_(query.store),
        passes_(query.options),
        flat_(flat_program(query, passes_)),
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
    report_costs();
    return result;
  }

  Answers with_update_sets(const Selectivity& selectivity) {
    const Root root{flat_.goal, analysis_.clashes.share_of(goal_, {Carried::Extent::Everything})};
    Answers found =
        evaluate(analysis_, selectivity, {.roots = {root}}, query_.options, costs_).take_answers(0);
    found.variables = query_.goal.variables;
    return found;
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
    Outcome outcome = take_outcome(found);
    const std::vector<Term> conflicts =
        found.assumed_consistent ? conflicts_in(store_, outcome) : std::vector<Term>();
    if (conflicts.empty()) {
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
    return take_outcome(found);
  }

 private:
  Outcome take_outcome(Evaluated& found) const {
    Outcome outcome{.answers = found.take_answers(0),
                    .insertions = found.take_facts(found.plan.insertions),
                    .deletions = found.take_facts(found.plan.deletions)};
    outcome.answers.variables = query_.goal.variables;
    return outcome;
  }

  void report_costs() const {
    if (!query_.options.on_costs) {
      return;
    }
    std::vector<RuleCost> costs;
    for (const auto& [source, cost] : costs_) {
      costs.push_back(cost);
    }
    query_.options.on_costs(costs);
  }

  const Query& query_;
  Store& store_;
  const Passes passes_;
  const FlatProgram flat_;
  Analysis analysis_;
  Symbol goal_;
  Costs costs_;
};

}  // namespace

std::variant<Answers, ConstrainedAnswers> answers(const Query& query) {
  return Engine(query).answer(&Engine::with_update_sets);
}

std::variant<Outcome, ConstrainedAnswers> answers_and_union(const Query& query) {
  return Engine(query).answer(&Engine::with_union);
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
