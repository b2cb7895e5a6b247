#include "props/src/reference/levels.hpp"

#include <algorithm>
#include <map>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::props {

std::set<Symbol> relevant_predicates(const Store& store, const std::vector<Rule>& rules,
                                     const Body& body) {
  std::multimap<Symbol, const Body*> bodies;
  for (const Rule& rule : rules) {
    bodies.emplace(store.predicate(rule.head), &rule.body);
  }
  std::set<Symbol> relevant;
  for (std::vector<const Body*> pending{&body}; !pending.empty();) {
    const std::vector<Term> atoms = subterms(store, parts_of(*pending.back()), Kind::Atom);
    pending.pop_back();
    for (const Term atom : atoms) {
      if (relevant.insert(store.predicate(atom)).second) {
        const auto [first, last] = bodies.equal_range(store.predicate(atom));
        std::for_each(first, last, [&](const auto& entry) { pending.push_back(entry.second); });
      }
    }
  }
  return relevant;
}

std::vector<std::vector<Rule>> levels_for(const Store& store, const std::vector<Rule>& rules,
                                          const Body& body) {
  const std::set<Symbol> relevant = relevant_predicates(store, rules, body);
  std::vector<Rule> needed;
  std::copy_if(rules.begin(), rules.end(), std::back_inserter(needed),
               [&](const Rule& rule) { return relevant.contains(store.predicate(rule.head)); });

  std::map<Symbol, std::size_t> level;
  for (bool raised = true; raised;) {
    raised = false;
    for (const Rule& rule : needed) {
      std::size_t least = 0;
      for (const Term atom : rule.body.atoms) {
        least = std::max(least, level[store.predicate(atom)]);
      }
      for (const Term atom : subterms(store, rule.body.test, Kind::Atom)) {
        least = std::max(least, level[store.predicate(atom)] + 1);
      }
      if (least > relevant.size()) {
        throw InputError("there is recursion through negation", rule.origin.start);
      }
      std::size_t& head = level[store.predicate(rule.head)];
      raised = raised || least > head;
      head = std::max(head, least);
    }
  }

  std::vector<std::vector<Rule>> levels;
  for (Rule& rule : needed) {
    const std::size_t index = level[store.predicate(rule.head)];
    levels.resize(std::max(levels.size(), index + 1));
    levels[index].push_back(std::move(rule));
  }
  return levels;
}

}  // namespace udl::props
