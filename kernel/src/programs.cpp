#include "kernel/internal/programs.hpp"

#include <algorithm>
#include <utility>

#include "kernel/internal/terms.hpp"

namespace udl {
Location Origin::of(Term term) const {
  const auto mention = std::ranges::find(mentions, term, &std::pair<Term, std::size_t>::first);
  return mention == mentions.end() ? start : Location{start.source, mention->second};
}

std::vector<Term> parts_of(const Body& body) {
  std::vector<Term> parts = body.atoms;
  parts.insert(parts.end(), body.updates.begin(), body.updates.end());
  parts.push_back(body.test);
  return parts;
}

std::vector<Term> parts_of(const Rule& rule) {
  std::vector<Term> parts = parts_of(rule.body);
  parts.insert(parts.begin(), rule.head);
  return parts;
}

std::vector<Term> atoms_and_updates(const Store& store, const Body& body) {
  std::vector<Term> found = body.updates;
  found.insert(found.end(), body.atoms.begin(), body.atoms.end());
  if (body.test != truth) {
    const std::vector<Term> tested = subterms(store, body.test, Kind::Atom);
    found.insert(found.end(), tested.begin(), tested.end());
  }
  return found;
}

Goal goal_of(const Store& store, Body body) {
  std::vector<Term> variables = free_variables(store, parts_of(body));
  std::erase_if(variables,
                [&](Term variable) { return store.text(symbol_of(variable)).starts_with('_'); });
  return {.body = std::move(body), .variables = std::move(variables)};
}

}  // namespace udl
