#include "solver/src/engine/reach.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace udl::engine {
namespace {

PredicateSet united(const PredicateSet& left, const PredicateSet& right) {
  PredicateSet both;
  std::ranges::set_union(left, right, std::back_inserter(both));
  return both;
}

}  // namespace

PredicateSet intersection(const PredicateSet& left, const PredicateSet& right) {
  PredicateSet common;
  std::ranges::set_intersection(left, right, std::back_inserter(common));
  return common;
}

// The predicates of a stratum call one another positively, so they all reach the same.
Reach::Reach(const Store& store, const FlatProgram& flat, const Dependencies& dependencies)
    : dependencies_(dependencies) {
  for (const Stratum& stratum : dependencies.strata()) {
    Updated updated;
    if (!flat.testers.contains(stratum.predicates.front())) {
      for (const std::size_t rule : stratum.rules) {
        add_rule(store, flat.rules[rule], updated);
      }
    }
    of_stratum_.push_back(std::move(updated));
  }
}

PredicateSet Reach::updated_by(Symbol predicate) const {
  const Updated* const updated = find(predicate);
  return updated == nullptr ? PredicateSet() : united(updated->inserted, updated->deleted);
}

PredicateSet Reach::contested_by(Symbol predicate) const {
  const Updated* const updated = find(predicate);
  return updated == nullptr ? PredicateSet() : intersection(updated->inserted, updated->deleted);
}

void Reach::add_rule(const Store& store, const Rule& rule, Updated& updated) const {
  for (const Term update : rule.body.updates) {
    PredicateSet& side = store.kind(update) == Kind::Insert ? updated.inserted : updated.deleted;
    side = united(side, {store.predicate(update)});
  }
  for (const Term atom : rule.body.atoms) {
    if (const Updated* const below = find(store.predicate(atom))) {
      updated = {united(updated.inserted, below->inserted),
                 united(updated.deleted, below->deleted)};
    }
  }
}

const Reach::Updated* Reach::find(Symbol predicate) const {
  if (!dependencies_.is_intensional(predicate)) {
    return nullptr;
  }
  const std::size_t stratum = dependencies_.stratum_of(predicate);
  return stratum < of_stratum_.size() ? &of_stratum_[stratum] : nullptr;
}

}  // namespace udl::engine
