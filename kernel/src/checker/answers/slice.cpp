#include "kernel/src/checker/answers/slice.hpp"

#include <algorithm>
#include <string>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::checker {
namespace {

Symbol unused_name(Store& store) {
  std::string name = "added" + std::to_string(store.symbol_count());
  while (store.find(name)) {
    name += '_';
  }
  return store.intern(name);
}

}  // namespace

Slice::Slice(Store& store, const Program& program, const Goal& goal)
    : store_(store),
      program_(program),
      goal_{store.atom(unused_name(store), goal.variables), goal.body} {
  std::vector<Symbol> row;
  for (const Rule& rule : program.rules) {
    const auto arguments = store.children(rule.head);
    Definition& definition =
        definitions_.try_emplace(store.predicate(rule.head), Definition{Rows(arguments.size())})
            .first->second;
    if (rule.body == Body{} && is_ground(store, rule.head)) {
      row.resize(arguments.size());
      std::ranges::transform(arguments, row.begin(), symbol_of);
      definition.facts.add(row);
    } else {
      definition.rules.push_back(&rule);
    }
  }
  needed_ = reached_from_goal(true);
  reported_ = reached_from_goal(false);
  std::erase_if(definitions_, [this](const auto& entry) { return !needed_.contains(entry.first); });
  for (const auto& [predicate, definition] : definitions_) {
    for (const Rule* const rule : definition.rules) {
      for (const Term update : rule->body.updates) {
        (store.kind(update) == Kind::Insert ? inserted_ : deleted_).insert(store.predicate(update));
      }
    }
  }
}

std::set<Symbol> Slice::reached_from_goal(bool through_tests) const {
  std::set reached{store_.predicate(goal_.head)};
  for (std::vector pending{&goal_}; !pending.empty();) {
    const Body& body = pending.back()->body;
    pending.pop_back();
    for (const Term atom :
         subterms(store_, through_tests ? parts_of(body) : body.atoms, Kind::Atom)) {
      const Definition* const definition = definition_of(store_.predicate(atom));
      if (reached.insert(store_.predicate(atom)).second && definition != nullptr) {
        pending.insert(pending.end(), definition->rules.begin(), definition->rules.end());
      }
    }
  }
  return reached;
}

const Slice::Definition* Slice::definition_of(Symbol predicate) const {
  const auto found = definitions_.find(predicate);
  return found == definitions_.end() ? nullptr : &found->second;
}

const Rows& Slice::facts_of(Symbol predicate) const {
  const auto found = program_.facts.find(predicate);
  return found == program_.facts.end() ? no_facts_ : found->second;
}

bool Slice::is_listed(Term head, Term update) const {
  const Symbol updated = store_.predicate(update);
  return reported_.contains(store_.predicate(head)) ||
         (inserted_.contains(updated) && deleted_.contains(updated));
}

const std::vector<Term>& Slice::constants() {
  if (!constants_) {
    Program slice{.rules = {goal_}};
    for (const Symbol predicate : needed_) {
      slice.facts[predicate] = facts_of(predicate);
    }
    for (const auto& [predicate, definition] : definitions_) {
      slice.facts[predicate] = definition.facts;
      for (const Rule* const rule : definition.rules) {
        slice.rules.push_back(*rule);
      }
    }
    constants_ = as_constants(constants_of(store_, slice));
    std::ranges::sort(*constants_);
  }
  return *constants_;
}

}  // namespace udl::checker
