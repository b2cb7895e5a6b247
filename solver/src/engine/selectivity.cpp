#include "solver/src/engine/selectivity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "solver/src/tuning.hpp"

namespace udl::engine {
namespace {

std::set<Symbol> small_extensional_predicates(const Analysis& analysis) {
  std::map<Symbol, std::size_t> sizes;
  std::size_t few_rows = 0;
  for (const Rule& rule : analysis.flat.rules) {
    for (const Term atom : rule.body.atoms) {
      const Symbol predicate = analysis.store.predicate(atom);
      if (!analysis.dependencies.is_intensional(predicate)) {
        sizes[predicate] = analysis.flat.size_of(predicate);
        // Facts do not become few because a relation that is derived from them was kept.
        if (analysis.flat.supply_of(predicate) != Supply::Kept) {
          few_rows = std::max(few_rows, sizes[predicate] / tuning::ratio_to_be_selective);
        }
      }
    }
  }
  std::set<Symbol> small;
  for (const auto& [predicate, size] : sizes) {
    if (size <= few_rows) {
      small.insert(predicate);
    }
  }
  return small;
}

/// A recursion that joins with itself can grow far past the data however small its start, as a
/// points-to analysis does. Demand from it would repeat its joins and spare little.
bool is_selective_rule(const Analysis& analysis, const Rule& rule,
                       const std::set<Symbol>& selective) {
  const Store& store = analysis.store;
  const auto recurs = [&](Term atom) {
    return is_recursive_call(analysis, rule, store.predicate(atom));
  };
  Bindings tied;
  tied.bind_through(store, rule.body.atoms, [&](Term atom) {
    return recurs(atom) || selective.contains(store.predicate(atom)) ||
           any_bound(tied.adornment(store.children(atom)));
  });
  return std::ranges::count_if(rule.body.atoms, recurs) <= 1 &&
         std::ranges::all_of(store.children(rule.head),
                             [&](Term argument) { return tied.is_bound(argument); });
}

}  // namespace

Selectivity find_selective(const Analysis& analysis) {
  Selectivity found{.selective = small_extensional_predicates(analysis)};
  for (const auto& [predicate, supply] : analysis.flat.needed) {
    if (const auto* const indexes = analysis.flat.indexes_of(predicate)) {
      found.tables.emplace(predicate, *indexes);
    }
  }
  const auto is_above_recursion = [&](Term atom) {
    return found.above_recursion.contains(analysis.store.predicate(atom));
  };
  for (const Stratum& stratum : analysis.dependencies.strata()) {
    analysis.limits.check_time(planning_work);
    bool selective = true;
    bool above_recursion = stratum.recursive;
    for (const std::size_t index : stratum.rules) {
      const Rule& rule = analysis.flat.rules[index];
      selective = selective && is_selective_rule(analysis, rule, found.selective);
      above_recursion = above_recursion || std::ranges::any_of(rule.body.atoms, is_above_recursion);
    }
    if (selective) {
      found.selective.insert(stratum.predicates.begin(), stratum.predicates.end());
    }
    if (above_recursion) {
      found.above_recursion.insert(stratum.predicates.begin(), stratum.predicates.end());
    }
  }
  if (!analysis.passes.is_on(Pass::FindSelective)) {
    found.selective.clear();
  }
  analysis.passes.show(Pass::FindSelective, [&] {
    std::string lines;
    for (const Symbol predicate : found.selective) {
      lines += fmt::format("few answers: {}\n", analysis.store.text(predicate));
    }
    return lines;
  });
  return found;
}

}  // namespace udl::engine
