#include "solver/src/engine/carry_updates.hpp"

#include <algorithm>
#include <utility>

namespace udl::engine {
namespace {

/// The head's set is the union of the body's `sets` and of the rule's own carried updates.
Term set_of_head(const Analysis& analysis, const Rule& rule, std::vector<Term> sets,
                 FreshNames& names, datalog::Clause& clause, Plan& plan) {
  const Store& store = analysis.store;
  const Carried& carried = plan.version_of(clause.head.relation)->carried;
  std::vector<Term> updates = rule.body.updates;
  std::erase_if(updates, [&](Term update) {
    return !analysis.clashes.includes(carried, store.kind(update), update);
  });
  if (updates.empty() && sets.size() < 2) {
    return sets.empty() ? as_constant(plan.update_sets->empty_set()) : sets[0];
  }
  const std::size_t set_count = sets.size();
  std::vector<Term> inputs = std::move(sets);
  for (const Term update : updates) {
    std::ranges::copy(store.children(update), std::back_inserter(inputs));
  }
  const auto unite = [&all = *plan.update_sets, set_count, updates,
                      carried](std::span<const Symbol> values) {
    return all.unite(values.first(set_count), updates, values.subspan(set_count), carried);
  };
  return clause.computation
      .emplace(datalog::Computation{names.variable(), std::move(inputs), unite})
      .output;
}

}  // namespace

bool carry_updates(const Analysis& analysis, std::span<const Term> conflicts, Plan& plan) {
  bool any = false;
  for (std::uint32_t relation = 0; relation < plan.relations.size(); ++relation) {
    if (plan.carries_updates(RelationId{relation})) {
      ++plan.core.relations[relation].arity;
      any = true;
    }
  }
  if (!any) {
    return false;
  }
  plan.update_sets =
      std::make_unique<UpdateSets>(analysis.store, analysis.clashes, conflicts, analysis.limits);
  FreshNames names = analysis.flat.names;
  const auto add_set_columns = [&](std::vector<datalog::Atom>& atoms) {
    std::vector<Term> sets;
    for (datalog::Atom& atom : atoms) {
      if (plan.carries_updates(atom.relation)) {
        sets.push_back(atom.arguments.emplace_back(names.variable()));
      }
    }
    return sets;
  };
  for (std::size_t index = 0; index < plan.clauses.size(); ++index) {
    analysis.limits.check_time(planning_work);
    datalog::Clause& clause = plan.core.clauses[index];
    std::vector<Term> sets = add_set_columns(clause.positive);
    add_set_columns(clause.negative);
    if (plan.carries_updates(clause.head.relation)) {
      clause.head.arguments.push_back(
          set_of_head(analysis, *plan.clauses[index].rule, std::move(sets), names, clause, plan));
    }
  }
  return true;
}

}  // namespace udl::engine
