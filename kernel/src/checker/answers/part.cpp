// Follows the dependencies of a goal.
#include "kernel/src/checker/answers/part.hpp"

namespace udl::grounding {
namespace {

Symbol unused_name(Store& store) {
  std::string name = "added" + std::to_string(store.symbol_count());
  while (store.find(name)) {
    name += '_';
  }
  return store.intern(name);
}

std::set<Symbol> reached(const Store& store, const Part& part, bool through_tests) {
  std::set<Symbol> found;
  for (std::vector pending{part.added.front().head}; !pending.empty();) {
    const Symbol predicate = store.predicate(pending.back());
    pending.pop_back();
    if (found.insert(predicate).second && part.rules.contains(predicate)) {
      for (const Rule* const rule : part.rules.at(predicate)) {
        const auto parts = through_tests ? parts_of(rule->body) : rule->body.atoms;
        std::ranges::copy(subterms(store, parts, Kind::Atom), std::back_inserter(pending));
      }
    }
  }
  return found;
}

void add_as_fact(Store& store, Part& part, Term fact, std::map<Symbol, Symbol>& tables) {
  const auto [table, is_new] = tables.try_emplace(store.predicate(fact));
  if (is_new) {
    table->second = unused_name(store);
    std::vector<Term> row(store.children(fact).size());
    std::ranges::generate(
        row, [&, at = 0]() mutable { return store.variable("X" + std::to_string(++at)); });
    part.added.push_back({store.with_children(fact, row), {{store.atom(table->second, row)}}});
    part.rules[store.predicate(fact)].push_back(&part.added.back());
  }
  add_fact(store, part.facts, store.atom(table->second, store.children(fact)));
}

}  // namespace

Part::Part(Store& store, const Program& program, const Goal& goal)
    : universe(program.universe), facts(program.facts) {
  added.push_back({store.atom(unused_name(store), goal.variables), goal.body});
  rules[store.predicate(added.front().head)] = {&added.front()};
  for (std::map<Symbol, Symbol> tables; const Rule& rule : program.rules) {
    const bool is_fact = rule.body == Body{} && is_ground(store, rule.head);
    is_fact ? add_as_fact(store, *this, rule.head, tables)
            : rules[store.predicate(rule.head)].push_back(&rule);
  }
  reported = reached(store, *this, false);
  const std::set<Symbol> needed = reached(store, *this, true);
  std::erase_if(rules, [&](const auto& entry) { return !needed.contains(entry.first); });
  std::erase_if(facts, [&](const auto& entry) { return !needed.contains(entry.first); });
  for (const Rule& rule : program.rules) {
    for (const Term update : derives(store, rule.head) ? rule.body.updates : std::vector<Term>()) {
      (store.kind(update) == Kind::Insert ? inserted : deleted).insert(store.predicate(update));
    }
  }
}

}  // namespace udl::grounding
