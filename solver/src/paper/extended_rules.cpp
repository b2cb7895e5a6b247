// Section 3.2.2: rules `H :- b, u, L ◇ F`, where F is a first-order formula.
#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "solver/src/paper/notation.hpp"

namespace udl::paper {

/// Definition 8. In normal form F negates nothing but atoms, so I has a definition for each of its
/// literals. With those in their places, F is a constraint on its free variables.
Clauses true_in(const Context& context, const Rule& rule, const Clauses& i) {
  Store& store = context.store;
  const Term f = normalize(store, rule.body.test, context.universe, context.limits);
  const Term c =
      replace_literals(store, f, [&](Term literal) { return definition(context, literal, i); });
  Clauses atoms;
  for (const Term b : store.disjuncts(
           project(store, c, store.free_variables(c), context.universe, context.limits))) {
    for (const Clause& derived :
         resolve(context, {rule.head, {{}, rule.body.updates, b}}, rule.body.atoms, i)) {
      atoms.merge(projected(context, rule, derived));
    }
  }
  return atoms;
}

/// Definition 9.
Clauses t_e(const Context& context, const Rules& db, const Clauses& i) {
  Clauses consequences;
  for (const Rule& rule : db) {
    consequences.merge(true_in(context, rule, i));
  }
  return consequences;
}

/// Definition 10. The paper writes constants and repeated variables as equalities, so those bind
/// too.
bool is_safe_through_invocation(const Store& store, const Rule& rule, Term goal) {
  std::vector<Term> bound = free_variables(store, rule.body.atoms);
  const auto is_bound = [&](Term t) { return is_constant(t) || std::ranges::count(bound, t) > 0; };
  for (std::size_t i = 0; i < store.children(goal).size(); ++i) {
    if (is_constant(store.children(goal)[i])) {
      bound.push_back(store.children(rule.head)[i]);
    }
  }
  for (bool grew = true; grew;) {
    grew = false;
    for (const Term b : store.conjuncts(rule.body.test)) {
      const std::span<const Term> sides = store.children(b);
      if (store.kind(b) == Kind::Equal && is_bound(sides[0]) != is_bound(sides[1])) {
        bound.insert(bound.end(), sides.begin(), sides.end());
        grew = true;
      }
    }
  }
  return std::ranges::all_of(variables_of(store, rule.head, rule.body), is_bound);
}

}  // namespace udl::paper
