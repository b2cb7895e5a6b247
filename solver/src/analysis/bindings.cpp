#include "solver/src/analysis/bindings.hpp"

#include <algorithm>

namespace udl {

bool any_bound(const Adornment& bound) { return std::ranges::count(bound, true) > 0; }

std::vector<Term> bound_arguments(std::span<const Term> arguments, const Adornment& bound) {
  std::vector<Term> chosen;
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    if (bound[at]) {
      chosen.push_back(arguments[at]);
    }
  }
  return chosen;
}

Bindings::Bindings(const Store& store, Term test) {
  std::vector<Term> known;
  for (const Term conjunct : store.conjuncts(test)) {
    if (store.kind(conjunct) != Kind::Equal) {
      continue;
    }
    const auto sides = store.children(conjunct);
    if (is_constant(sides[1])) {
      known.push_back(sides[0]);
    } else {
      equal_to_.emplace(sides[0], sides[1]);
      equal_to_.emplace(sides[1], sides[0]);
    }
  }
  bind(known);
}

void Bindings::bind(Term variable) {
  for (std::vector pending{variable}; !pending.empty();) {
    const Term next = pending.back();
    pending.pop_back();
    if (is_variable(next) && bound_.insert(next).second) {
      for (auto [equal, end] = equal_to_.equal_range(next); equal != end; ++equal) {
        pending.push_back(equal->second);
      }
    }
  }
}

void Bindings::bind(std::span<const Term> arguments) {
  for (const Term argument : arguments) {
    bind(argument);
  }
}

Adornment Bindings::adornment(std::span<const Term> arguments) const {
  Adornment adornment;
  for (const Term argument : arguments) {
    adornment.push_back(is_bound(argument));
  }
  return adornment;
}

}  // namespace udl
