// What Sol and Comp mean, as formulas that are written down and never solved or simplified.
#include <algorithm>

#include "udl/props/oracle.hpp"

namespace udl::props {

Term consistency(Store& store, std::span<const Term> updates) {
  std::vector<Term> pairs_differ;
  for (const Term insertion : updates) {
    for (const Term deletion : updates) {
      if (store.kind(insertion) != Kind::Insert || store.kind(deletion) != Kind::Delete ||
          store.predicate(insertion) != store.predicate(deletion) ||
          store.children(insertion).size() != store.children(deletion).size()) {
        continue;
      }
      std::vector<Term> same;
      for (std::size_t i = 0; i < store.children(insertion).size(); ++i) {
        same.push_back(store.equal(store.children(insertion)[i], store.children(deletion)[i]));
      }
      pairs_differ.push_back(store.negation(store.conjunction(same)));
    }
  }
  return store.conjunction(pairs_differ);
}

Term applicability(Store& store, std::span<const Term> variables, Term constraint,
                   std::span<const Term> updates) {
  Term formula = store.conjunction({constraint, consistency(store, updates)});
  for (const Term variable : store.free_variables(formula)) {
    if (std::find(variables.begin(), variables.end(), variable) == variables.end()) {
      formula = store.exists(variable, formula);
    }
  }
  return formula;
}

}  // namespace udl::props
