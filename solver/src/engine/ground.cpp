#include "solver/src/engine/ground.hpp"

#include <algorithm>
#include <utility>

#include "solver/src/engine/delay_negations.hpp"
#include "solver/src/engine/support.hpp"
#include "solver/src/transactions/update_phase.hpp"

namespace udl::engine {
namespace {

/// From rows whose last column is an update set.
Answers split_update_sets(const Rows& rows, const UpdateSets& sets) {
  Answers answers{.rows = Rows(rows.arity() - 1)};
  boost::unordered_flat_map<Symbol, std::uint32_t> numbers;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const Symbol set = rows[row].back();
    const auto [number, is_new] =
        numbers.try_emplace(set, static_cast<std::uint32_t>(numbers.size()));
    if (is_new) {
      answers.update_sets.push_back(sets.updates_in(set));
    }
    answers.rows.add(rows[row].first(answers.rows.arity()));
    answers.update_set_of_row.push_back(number->second);
  }
  return answers;
}

/// A relation of the root's rows without their update sets.
datalog::RelationId without_update_sets(const Analysis& analysis, const Adorned& adorned,
                                        Plan& plan) {
  const std::size_t root = adorned.roots.front();
  if (!adorned.versions[root].carried.any()) {
    return Plan::relation_of(root);
  }
  const std::vector<Term> columns =
      FreshNames(analysis.flat.names).variables(plan.core.relations[root].arity);
  const auto values = plan.add_relation({.name = "the goal", .arity = columns.size() - 1});
  plan.add_clause({.head = {values, {columns.begin(), columns.end() - 1}},
                   .positive = {{Plan::relation_of(root), columns}}},
                  std::nullopt);
  return values;
}

Database take_updates(const std::map<Symbol, datalog::RelationId>& collectors,
                      datalog::Result& result) {
  Database updates;
  for (const auto& [predicate, relation] : collectors) {
    if (Rows& rows = result.rows[index_of(relation)]; !rows.empty()) {
      updates.emplace(predicate, std::move(rows));
    }
  }
  return updates;
}

}  // namespace

std::vector<Answers> GroundEvaluator::answers(Analysis& analysis, std::span<const Root> roots) {
  std::vector<Answers> all;
  attempt_plans(store_, {analysis, roots}, options_.limits, [&](Attempt& attempt) {
    for (const std::size_t root : attempt.adorned.roots) {
      attempt.plan.core.relations[root].wanted = true;
    }
    datalog::Result result = evaluate(analysis, attempt);
    std::vector<Answers> read;
    for (const std::size_t root : attempt.adorned.roots) {
      read.push_back(attempt.adorned.versions[root].carried.any()
                         ? split_update_sets(result.rows[root], attempt.sets)
                         : Answers{.rows = std::move(result.rows[root])});
    }
    all = std::move(read);
  });
  return all;
}

// Most goals have no conflict even among their inconsistent derivations, and then every derivation
// is consistent. If there are conflicts, only those facts need carrying as sets.
Outcome GroundEvaluator::outcome(Analysis& analysis) {
  Effects found = effects(analysis, {});
  if (!found.is_exact) {
    const std::vector<Term> conflicts = conflicts_in(store_, found.outcome);
    if (conflicts.empty()) {
      return std::move(found.outcome);
    }
    found = {};
    found = effects(analysis, conflicts);
  }
  return unless_in_conflict(store_, std::move(found.outcome));
}

GroundEvaluator::Effects GroundEvaluator::effects(Analysis& analysis,
                                                  std::span<const Term> conflicts) {
  std::set<Symbol> contested;
  for (const Term fact : conflicts) {
    contested.insert(store_.predicate(fact));
  }
  const Root root{analysis.flat.goal, {{contested.begin(), contested.end()}, !contested.empty()}};
  const Root exact{root.atom, {analysis.reach.contested_by(store_.predicate(root.atom))}};
  const Request request{
      analysis, {&root, 1}, conflicts, conflicts.empty() ? std::optional(exact) : std::nullopt};
  Effects found;
  attempt_plans(store_, request, options_.limits, [&](Attempt& attempt) {
    Plan& plan = attempt.plan;
    const Collectors collectors = collect_updates(store_, analysis, attempt.adorned, plan);
    const std::size_t values = index_of(without_update_sets(analysis, attempt.adorned, plan));
    plan.core.relations[values].wanted = true;
    datalog::Result result = evaluate(analysis, attempt);
    const Carried& carried = attempt.adorned.versions[attempt.adorned.roots.front()].carried;
    found.is_exact = carried == exact.carried;
    found.outcome = {.answers = {.rows = std::move(result.rows[values])},
                     .insertions = take_updates(collectors.insertions, result),
                     .deletions = take_updates(collectors.deletions, result)};
  });
  return found;
}

void GroundEvaluator::report_costs() const {
  if (!options_.on_costs) {
    return;
  }
  std::vector<RuleCost> costs;
  for (const auto& [source, cost] : costs_) {
    costs.push_back(cost);
  }
  options_.on_costs(costs);
}

datalog::Result GroundEvaluator::evaluate(const Analysis& analysis, Attempt& attempt) {
  Plan& plan = attempt.plan;
  delay_negations(store_, analysis.dependencies, attempt.adorned, plan);
  datalog::Result result = datalog::evaluate(plan.core, attempt.limits, options_.threads);
  for (std::size_t clause = 0; clause < result.costs.size(); ++clause) {
    RuleCost& cost = costs_[plan.sources[clause]];
    cost.rule = plan.sources[clause];
    cost.time += result.costs[clause].time;
    cost.rounds = std::max(cost.rounds, result.costs[clause].rounds);
    cost.rows += result.costs[clause].rows;
  }
  return result;
}

}  // namespace udl::engine
