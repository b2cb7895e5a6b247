// The paper leaves open what "redundant" means. Here a clause is redundant if each of its
// consistent ground instances has an instance of an earlier clause with the same head, the same
// update set and a subset of its literals. For constrained atoms that says that the ground answers
// are there already. For rules it is the test of T-stability: the rule adds nothing on any
// database.
//
// That is a statement about equalities, so we write it down and ask whether its negation is
// solvable.
#include <array>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/paper/notation.hpp"

namespace udl::paper {
namespace {

/// A constraint under which two terms become the same.
Term same(Store& store, Term s, Term t) {
  if (is_leaf(s)) {
    return equality(store, s, t);
  }
  const Kind kind = store.kind(s);
  const std::span<const Term> left = store.children(s);
  const std::span<const Term> right = store.children(t);
  if (kind != store.kind(t) || left.size() != right.size() ||
      ((kind == Kind::Atom || is_update(kind)) && store.predicate(s) != store.predicate(t))) {
    return falsity;
  }
  if (is_quantifier(kind)) {
    const Term z = fresh_variable(store, left[0], free_variables(store, std::array{s, t}));
    return store.forall(z, same(store, substitute(store, left[1], {{left[0], z}}),
                                substitute(store, right[1], {{right[0], z}})));
  }
  std::vector<Term> children;
  for (std::size_t i = 0; i < left.size(); ++i) {
    children.push_back(same(store, left[i], right[i]));
  }
  return conjoin(store, children);
}

/// A constraint under which each of `few` is among `many`.
Term subset(Store& store, std::span<const Term> few, std::span<const Term> many) {
  std::vector<Term> each;
  for (const Term s : few) {
    std::vector<Term> some;
    for (const Term t : many) {
      some.push_back(same(store, s, t));
    }
    each.push_back(store.disjunction(some));
  }
  return conjoin(store, each);
}

/// `exists locals (conjunction)`, with each quantifier around just the conjuncts that need it.
Term exists_each(Store& store, std::span<const Term> locals, Term conjunction) {
  for (const Term local : locals) {
    std::vector<Term> inside;
    std::vector<Term> outside;
    for (const Term conjunct : store.conjuncts(conjunction)) {
      (store.occurs_free(local, conjunct) ? inside : outside).push_back(conjunct);
    }
    outside.push_back(store.exists(local, store.conjunction(inside)));
    conjunction = store.conjunction(outside);
  }
  return conjunction;
}

/// The constraint under which an instance of `earlier` subsumes that of `clause`.
Term subsumes(Store& store, const Clause& earlier, const Clause& clause) {
  const std::vector<Term> global = variables_of(store, clause.head, clause.body);
  const Body wide = renamed(store, earlier, clause.head, global);
  const Body& narrow = clause.body;
  const Test test(store, wide.test);
  const Term instance = conjoin(
      store, {test.constraint, subset(store, wide.updates, narrow.updates),
              subset(store, narrow.updates, wide.updates), subset(store, wide.atoms, narrow.atoms),
              subset(store, test.literals, Test(store, narrow.test).literals)});
  return exists_each(store, local_variables(store, {.test = instance}, global), instance);
}

bool is_redundant(const Context& context, const Clause& clause, const Clauses& earlier) {
  Store& store = context.store;
  std::vector<Term> subsumed;
  for (const Clause& other : earlier) {
    if (defines(store, other, clause.head)) {
      subsumed.push_back(subsumes(store, other, clause));
    }
  }
  const Term is_new = store.negation(store.disjunction(subsumed));
  return !solvable(store, store.conjunction({condition(context, clause.body), is_new}),
                   context.universe, context.limits);
}

}  // namespace

Clauses least_fixpoint(const Context& context, const std::function<Clauses(const Clauses&)>& t) {
  Clauses i;
  while (true) {
    const std::size_t before = i.size();
    for (const Clause& clause : t(i)) {
      if (!i.contains(clause) && !is_redundant(context, clause, i)) {
        i.insert(clause);
      }
      check_limits(context, i);
    }
    if (i.size() == before) {
      return i;
    }
  }
}

}  // namespace udl::paper
