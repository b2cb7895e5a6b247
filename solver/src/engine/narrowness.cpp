#include "solver/src/engine/narrowness.hpp"

#include <algorithm>

namespace udl::engine {
namespace {

/// Such a recursion can grow far past the data however small its start, as a points-to analysis
/// does. Demand from it would repeat its joins and spare little.
bool joins_recursion_with_itself(const Store& store, const Dependencies& dependencies,
                                 const Rule& rule) {
  const std::size_t stratum = dependencies.stratum_of(store.predicate(rule.head));
  return std::ranges::count_if(rule.body.atoms, [&](Term atom) {
           const Symbol predicate = store.predicate(atom);
           return dependencies.is_intensional(predicate) &&
                  dependencies.stratum_of(predicate) == stratum;
         }) > 1;
}

}  // namespace

Narrowness::Narrowness(const Store& store, const FlatProgram& flat,
                       const Dependencies& dependencies)
    : flat_(flat), dependencies_(dependencies) {
  constexpr std::size_t many_times = 16;
  for (const Rule& rule : flat.rules) {
    for (const Term atom : rule.body.atoms) {
      if (const Rows* const facts = flat.facts_of(store.predicate(atom))) {
        few_rows_ = std::max(few_rows_, facts->size() / many_times);
      }
    }
  }
  const auto spreads = [&](Term atom) { return can_spread(store.predicate(atom)); };
  for (const Stratum& stratum : dependencies.strata()) {
    bool narrow = true;
    bool spreading = stratum.recursive;
    for (const std::size_t rule : stratum.rules) {
      narrow = narrow && has_narrow_head(store, flat.rules[rule]) &&
               !joins_recursion_with_itself(store, dependencies, flat.rules[rule]);
      spreading = spreading || std::ranges::any_of(flat.rules[rule].body.atoms, spreads);
    }
    if (!narrow) {
      wide_.insert(stratum.predicates.begin(), stratum.predicates.end());
    }
    if (spreading) {
      spreading_.insert(stratum.predicates.begin(), stratum.predicates.end());
    }
  }
}

bool Narrowness::is_narrow(Symbol predicate) const {
  if (dependencies_.is_intensional(predicate)) {
    return !wide_.contains(predicate);
  }
  const Rows* const facts = flat_.facts_of(predicate);
  return facts == nullptr || facts->size() <= few_rows_;
}

bool Narrowness::has_narrow_head(const Store& store, const Rule& rule) const {
  Bindings tied(store, truth);
  const auto ties = [&](Term atom) {
    const auto arguments = store.children(atom);
    const bool narrow = is_narrow(store.predicate(atom)) || any_bound(tied.adornment(arguments));
    tied.bind(narrow ? arguments : std::span<const Term>());
    return narrow;
  };
  for (std::vector<Term> loose = rule.body.atoms; std::erase_if(loose, ties) > 0;) {
  }
  return std::ranges::all_of(store.children(rule.head),
                             [&](Term argument) { return tied.is_bound(argument); });
}

}  // namespace udl::engine
