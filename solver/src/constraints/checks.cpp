#include "solver/src/constraints/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/kernel/vocabulary.hpp"

namespace udl::constraints {

void check_formulas(const Store& store, std::span<const Term> formulas, const Universe& universe) {
  if (const auto atoms = subterms(store, formulas, Kind::Atom); !atoms.empty()) {
    throw InputError(fmt::format("`{}` is an atom, and a constraint has only `=`, `!=` and `in`",
                                 to_string(store, atoms.front())));
  }
  check_within(store, formulas, universe);
}

void check_updates(const Store& store, std::span<const Term> updates, const Universe& universe) {
  std::map<Symbol, Term> first_use;
  for (const Term update : updates) {
    if (!is_update(store.kind(update))) {
      throw InputError(fmt::format("`{}` is not an update", to_string(store, update)));
    }
    const Term first = first_use.try_emplace(store.predicate(update), update).first->second;
    if (store.children(first).size() != store.children(update).size()) {
      throw InputError(fmt::format("`{}` and `{}` give one predicate two arities",
                                   to_string(store, first), to_string(store, update)));
    }
  }
  check_within(store, updates, universe);
}

void check_variables(const Store& store, std::span<const Term> terms) {
  if (const auto other = std::find_if_not(terms.begin(), terms.end(), is_variable);
      other != terms.end()) {
    throw InputError(fmt::format("`{}` is not a variable", to_string(store, *other)));
  }
}

}  // namespace udl::constraints
