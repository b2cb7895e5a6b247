#include "props/src/engines/sql/bindings.hpp"

#include <algorithm>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::engines {

Term Bindings::applied(Store& store, Term term) const {
  return substitute(store, term, {values.begin(), values.end()});
}

void Bindings::add_atom(Store& store, Term atom) {
  atoms.push_back(applied(store, atom));
  for (const Term variable : store.free_variables(atom)) {
    values.emplace(variable, variable);
  }
}

void Bindings::add_equalities(Store& store, const Block& block) {
  for (std::size_t before = values.size() + 1; before != values.size();) {
    before = values.size();
    for (const Term comparison : block.comparisons) {
      const auto [left, right, equal] = sides_of(store, comparison);
      if (equal && binds(left) != binds(right)) {
        values.emplace(binds(left) ? right : left, applied(store, binds(left) ? left : right));
      }
    }
  }
}

std::vector<Term> Bindings::joined_with(const Store& store, std::vector<Term> terms) const {
  const auto given = std::ssize(terms);
  for (std::size_t next = 0; next < terms.size(); ++next) {
    for (const Term variable : store.free_variables(terms[next])) {
      for (const Term atom : atoms) {
        if (store.occurs_free(variable, atom) && std::ranges::count(terms, atom) == 0) {
          terms.push_back(atom);
        }
      }
    }
  }
  return {terms.begin() + given, terms.end()};
}

Adornment adornment_of(const Store& store, Term atom, const std::function<bool(Term)>& is_bound) {
  Adornment adornment;
  std::ranges::transform(store.children(atom), std::back_inserter(adornment), is_bound);
  return adornment;
}

Adornment flipped(Adornment adornment) {
  adornment.flip();
  return adornment;
}

std::vector<Term> bound_arguments(const Store& store, Term atom, const Adornment& adornment) {
  std::vector<Term> arguments;
  for (std::size_t i = 0; i < adornment.size(); ++i) {
    if (adornment[i]) {
      arguments.push_back(store.children(atom)[i]);
    }
  }
  return arguments;
}

bool passes_on(const Store& store, const Definition& definition, Term call,
               const Adornment& places) {
  const auto passed = bound_arguments(store, call, places);
  const Block& block = definition.block;
  std::vector<Term> mentions;
  const auto mention = [&](std::span<const Term> terms) {
    mentions.insert(mentions.end(), terms.begin(), terms.end());
  };
  mention(store.children(definition.rule.head));
  mention(free_variables(store, block.comparisons));
  std::ranges::for_each(block.atoms, [&](Term atom) { mention(store.children(atom)); });
  std::ranges::for_each(block.choices, mention, &Choice::variables);
  return passed == bound_arguments(store, definition.rule.head, places) &&
         std::ranges::all_of(passed, [&](Term leaf) {
           return is_variable(leaf) && std::ranges::count(mentions, leaf) == 2;
         });
}

}  // namespace udl::engines
