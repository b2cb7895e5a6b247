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
      history_.push_back(next);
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

std::vector<Term> Bindings::bind_through(const Store& store, std::span<const Term> atoms,
                                         Callback<bool(Term)> accepts) {
  std::map<Term, std::vector<std::size_t>> waiting_for;
  std::vector<bool> accepted(atoms.size());
  const auto offer = [&](std::size_t at) {
    if (!accepted[at] && accepts(atoms[at])) {
      accepted[at] = true;
      bind(store.children(atoms[at]));
    }
  };
  std::size_t seen = history_.size();
  for (std::size_t at = 0; at < atoms.size(); ++at) {
    offer(at);
    for (const Term argument : store.children(atoms[at])) {
      if (!is_bound(argument)) {
        waiting_for[argument].push_back(at);
      }
    }
  }
  while (seen < history_.size()) {
    std::set<std::size_t> affected;
    for (; seen < history_.size(); ++seen) {
      const std::vector<std::size_t>& waiting = waiting_for[history_[seen]];
      affected.insert(waiting.begin(), waiting.end());
    }
    std::ranges::for_each(affected, offer);
  }
  std::vector<Term> others;
  for (std::size_t at = 0; at < atoms.size(); ++at) {
    if (!accepted[at]) {
      others.push_back(atoms[at]);
    }
  }
  return others;
}

Adornment Bindings::adornment(std::span<const Term> arguments) const {
  Adornment adornment;
  for (const Term argument : arguments) {
    adornment.push_back(is_bound(argument));
  }
  return adornment;
}

}  // namespace udl
