#include "kernel/internal/programs.hpp"

#include <algorithm>
#include <utility>

#include "kernel/internal/row_order.hpp"
#include "kernel/internal/terms.hpp"

namespace udl {
namespace {

void collect_applications(const Store& store, const Body& body, std::vector<Term>& found) {
  found.insert(found.end(), body.updates.begin(), body.updates.end());
  found.insert(found.end(), body.atoms.begin(), body.atoms.end());
  if (body.test != truth) {
    const std::vector<Term> tested = subterms(store, body.test, Kind::Atom);
    found.insert(found.end(), tested.begin(), tested.end());
  }
}

}  // namespace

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
  std::vector<Term> found;
  collect_applications(store, body, found);
  return found;
}

Goal goal_of(const Store& store, Body body) {
  std::vector<Term> variables = free_variables(store, parts_of(body));
  std::erase_if(variables,
                [&](Term variable) { return store.text(symbol_of(variable)).starts_with('_'); });
  return {.body = std::move(body), .variables = std::move(variables)};
}

std::map<Symbol, Predicate> predicates_of(const Store& store, const Program& program) {
  std::map<Symbol, Predicate> predicates;
  std::vector<Term> used;
  for (const Rule& rule : program.rules) {
    predicates[store.predicate(rule.head)] = {store.children(rule.head).size(), true};
    collect_applications(store, rule.body, used);
  }
  for (const Goal& goal : program.goals) {
    collect_applications(store, goal.body, used);
  }
  for (const Term use : used) {
    predicates.try_emplace(store.predicate(use), Predicate{store.children(use).size()});
  }
  for (const auto& [predicate, rows] : program.facts) {
    predicates.try_emplace(predicate, Predicate{rows.arity()});
  }
  return predicates;
}

std::vector<Symbol> constants_of(const Store& store, const Program& program) {
  std::vector<bool> seen(store.symbol_count());
  std::vector<Symbol> constants;
  const auto add = [&](Symbol constant) {
    if (!seen[index_of(constant)]) {
      seen[index_of(constant)] = true;
      constants.push_back(constant);
    }
  };
  const auto add_those_of = [&](const std::vector<Term>& parts) {
    for (const Term constant : subterms(store, parts, Kind::Constant)) {
      add(symbol_of(constant));
    }
  };
  for (const Rule& rule : program.rules) {
    add_those_of(parts_of(rule));
  }
  for (const Goal& goal : program.goals) {
    add_those_of(parts_of(goal.body));
  }
  for (const auto& [predicate, rows] : program.facts) {
    std::ranges::for_each(rows.cells(), add);
  }
  sort_by_text(store, constants);
  return constants;
}

bool same_constants(const Universe& left, const Universe& right) {
  return left.constants().size() == right.constants().size() &&
         std::ranges::all_of(left.constants(), [&](Symbol own) { return right.contains(own); });
}

}  // namespace udl
