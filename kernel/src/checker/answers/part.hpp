// The part of a program that a goal depends on.
#pragma once

#include <algorithm>
#include <deque>
#include <set>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::grounding {

/// It points into the program and into itself, so it stays where it is made.
struct Part {
  Part(Store& store, const Program& program, const Goal& goal);
  Part(const Part&) = delete;

  /// Whether the atom's predicate has rules here, and this arity.
  [[nodiscard]] bool derives(const Store& store, Term atom) const {
    const auto found = rules.find(store.predicate(atom));
    return found != rules.end() &&
           store.children(found->second[0]->head).size() == store.children(atom).size();
  }
  /// Answers that reach the goal only through tests need only the updates that could clash.
  void keep_carried(const Store& store, Term head, std::vector<Term>& updates) const {
    std::erase_if(updates, [&](Term update) {
      const Symbol updated = store.predicate(update);
      return !reported.contains(store.predicate(head)) &&
             !(inserted.contains(updated) && deleted.contains(updated));
    });
  }

  Universe universe;
  /// The goal, as the rule of a new predicate. Then, for each intensional
  /// predicate with ground facts, one rule that reads them from `facts`.
  std::deque<Rule> added;
  std::map<Symbol, std::vector<const Rule*>> rules;
  Database facts;
  std::set<Symbol> reported, inserted, deleted;
};

}  // namespace udl::grounding
