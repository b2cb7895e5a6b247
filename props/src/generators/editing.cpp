#include "props/src/generators/editing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::props {
namespace {

/// Given a term that is no leaf, changes the list of its children.
using ChildrenEdit = std::function<void(Term, std::vector<Term>&)>;

Term edited(Store& store, Term term, const ChildrenEdit& edit) {
  if (is_leaf(term)) {
    return term;
  }
  std::vector<Term> children;
  for (const Term child : store.children(term)) {
    children.push_back(edited(store, child, edit));
  }
  edit(term, children);
  // These may have lost an argument, which `with_children` does not allow.
  switch (store.kind(term)) {
    case Kind::Atom:
      return store.atom(store.predicate(term), children);
    case Kind::Insert:
      return store.insertion(store.predicate(term), children);
    case Kind::Delete:
      return store.deletion(store.predicate(term), children);
    default:
      return store.with_children(term, children);
  }
}

Body edited(Store& store, Body body, const ChildrenEdit& edit) {
  for (std::vector<Term>* items : {&body.atoms, &body.updates}) {
    for (Term& item : *items) {
      item = edited(store, item, edit);
    }
  }
  body.test = edited(store, body.test, edit);
  return body;
}

void edit_everywhere(Store& store, Program& program, const ChildrenEdit& edit) {
  for (Rule& rule : program.rules) {
    rule = {edited(store, rule.head, edit), edited(store, rule.body, edit)};
  }
  for (Goal& goal : program.goals) {
    goal = goal_of(store, edited(store, goal.body, edit));
  }
  std::vector<Term> facts = facts_of(store, program.facts);
  for (Term& fact : facts) {
    fact = edited(store, fact, edit);
  }
  sort_unique(store, facts);
  program.facts.clear();
  for (const Term fact : facts) {
    add_fact(store, program.facts, fact);
  }
}

}  // namespace

Term general_atom(Store& store, Symbol predicate, std::size_t arity) {
  constexpr std::size_t letters = 26;
  std::vector<Term> variables;
  for (std::size_t place = 0; place < arity; ++place) {
    variables.push_back(store.variable(arity <= letters
                                           ? std::string(1, static_cast<char>('A' + place))
                                           : fmt::format("A{}", place + 1)));
  }
  return store.atom(predicate, variables);
}

std::vector<Goal> general_goals(Store& store, const std::vector<Rule>& rules) {
  std::vector<Term> atoms;
  for (const Rule& rule : rules) {
    const std::size_t arity = store.children(rule.head).size();
    atoms.push_back(general_atom(store, store.predicate(rule.head), arity));
  }
  sort_unique(store, atoms);
  std::vector<Goal> goals;
  for (const Term atom : atoms) {
    goals.push_back(goal_of(store, {.atoms = {atom}}));
  }
  return goals;
}

void drop_argument(Store& store, Program& program, Symbol predicate, std::size_t place) {
  edit_everywhere(store, program, [&](Term term, std::vector<Term>& children) {
    const Kind kind = store.kind(term);
    if ((kind == Kind::Atom || is_update(kind)) && store.predicate(term) == predicate) {
      children.erase(children.begin() + static_cast<std::ptrdiff_t>(place));
    }
  });
}

void rename_constant(Store& store, Program& program, Symbol from, Symbol to) {
  edit_everywhere(store, program, [&](Term, std::vector<Term>& children) {
    std::replace(children.begin(), children.end(), as_constant(from), as_constant(to));
  });
  if (program.universe.is_finite()) {
    std::vector<Symbol> constants(program.universe.constants().begin(),
                                  program.universe.constants().end());
    std::replace(constants.begin(), constants.end(), from, to);
    program.universe = Universe::finite(constants);
  }
}

}  // namespace udl::props
