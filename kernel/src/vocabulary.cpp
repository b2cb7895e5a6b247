#include "udl/kernel/vocabulary.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/row_order.hpp"
#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/syntax/search.hpp"

namespace udl {
namespace {

void check_same_arities(const Store& store, const Program& program, const Program& addition) {
  const auto known = predicates_of(store, program);
  for (const auto& [predicate, about] : predicates_of(store, addition)) {
    if (const auto old = known.find(predicate);
        old != known.end() && old->second.arity != about.arity) {
      throw InputError(second_arity(store.text(predicate), about.arity, old->second.arity),
                       find_atom(addition.sources, store.text(predicate)));
    }
  }
}

void turn_facts_into_rules(Store& store, Program& program) {
  Database facts;
  for (const Rule& rule : program.rules) {
    facts.insert(program.facts.extract(store.predicate(rule.head)));
  }
  for (const Term fact : facts_of(store, facts)) {
    program.rules.push_back({.head = fact});
  }
}

}  // namespace

std::map<Symbol, Predicate> predicates_of(const Store& store, const Program& program) {
  std::map<Symbol, Predicate> predicates;
  const auto add_those_of = [&](const Body& body) {
    for (const Term use : atoms_and_updates(store, body)) {
      predicates.try_emplace(store.predicate(use), Predicate{store.children(use).size()});
    }
  };
  for (const Rule& rule : program.rules) {
    predicates[store.predicate(rule.head)] = {store.children(rule.head).size(), true};
    add_those_of(rule.body);
  }
  for (const Goal& goal : program.goals) {
    add_those_of(goal.body);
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

std::vector<Symbol> constants_of(const Store& store, std::span<const Term> terms) {
  std::vector<Symbol> constants;
  std::ranges::transform(subterms(store, terms, Kind::Constant), std::back_inserter(constants),
                         symbol_of);
  sort_by_text(store, constants);
  return constants;
}

std::vector<Symbol> constants_and_members_of(Store& store, std::span<const Term> terms) {
  std::vector<Range> ranges;
  for (const Term set : subterms(store, terms, Kind::Set)) {
    std::ranges::copy(store.ranges(set), std::back_inserter(ranges));
  }
  std::vector<Term> all = as_constants(listed(store, store.set({}, ranges)));
  all.insert(all.end(), terms.begin(), terms.end());
  return constants_of(store, all);
}

bool same_constants(const Universe& left, const Universe& right) {
  return left.constants().size() == right.constants().size() &&
         std::ranges::all_of(left.constants(), [&](Symbol own) { return right.contains(own); });
}

void merge(Store& store, Program& program, const Program& addition) {
  check_same_arities(store, program, addition);
  if (addition.universe.is_finite()) {
    program.universe = addition.universe;
  }
  program.rules.insert(program.rules.end(), addition.rules.begin(), addition.rules.end());
  program.inputs.insert(program.inputs.end(), addition.inputs.begin(), addition.inputs.end());
  for (const TableBinding& binding : addition.tables) {
    std::erase_if(program.tables,
                  [&](const TableBinding& old) { return old.predicate == binding.predicate; });
    program.tables.push_back(binding);
  }
  for (const auto& [predicate, rows] : addition.facts) {
    program.facts.try_emplace(predicate, rows.arity()).first->second.add(rows);
  }
  // An error about a fact points at its first mention, which should be the new one.
  program.sources.insert(program.sources.begin(), addition.sources.begin(), addition.sources.end());
  turn_facts_into_rules(store, program);
}

}  // namespace udl
