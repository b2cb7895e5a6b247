// Sections 2.2.1 and 3.2: the compositional semantics, a program without recursion that reads
// nothing but the extensional predicates.
#include <algorithm>
#include <iterator>

#include "solver/src/paper/notation.hpp"

namespace udl::paper {
namespace {

/// ID_EDB: `p(X) :- p(X)` for each extensional predicate, so that unfolding leaves it alone.
Clauses id_edb(Store& store, const Rules& idb) {
  Clauses identities;
  for (const Term p : extensional_atoms(store, idb)) {
    identities.insert({p, {.atoms = {p}}});
  }
  return identities;
}

Rules as_rules(const Clauses& clauses) {
  Rules rules;
  for (const Clause& clause : clauses) {
    rules.push_back({clause.head, clause.body});
  }
  return rules;
}

/// Whether one rule subsumes another takes time that is exponential in its variables. So each pair
/// counts as that many rows, and a hopeless round reaches the limit before it starts.
void check_comparable(const Context& context, const Clauses& unfolded, const Clauses& earlier) {
  constexpr std::size_t most_counted = 30;
  std::size_t rows = 0;
  for (const Clause& rule : unfolded) {
    const std::size_t variables = variables_of(context.store, rule.head, rule.body).size();
    rows += earlier.size() << std::min(variables, most_counted);
    context.limits.check_rows(rows, "the paper's unfolding");
  }
}

/// Neg_c of the definitions of a rule's negated atoms: none of them holds.
Term neg_c(const Context& context, const std::vector<Term>& definitions) {
  Store& store = context.store;
  const bool as_printed = context.reading == Reading::NegcConjunction && !definitions.empty();
  return store.negation(as_printed ? store.conjunction(definitions)
                                   : store.disjunction(definitions));
}

}  // namespace

/// Definition 1.
Clauses unf(const Context& context, const Rules& p, const Clauses& q) {
  Clauses unfolded;
  for (const auto& [head, body, origin] : p) {
    unfolded.merge(resolve(context, {head, {{}, body.updates, body.test}}, body.atoms, q));
  }
  return unfolded;
}

/// Definition 2.
Clauses t_c(const Context& context, const Rules& idb, const Clauses& i) {
  return unf(context, idb, i | id_edb(context.store, idb));
}

Rules u_pos(const Context& context, const Rules& idb) {
  return as_rules(least_fixpoint(context, [&](const Clauses& i) {
    Clauses unfolded = t_c(context, idb, i);
    check_comparable(context, unfolded, i);
    return unfolded;
  }));
}

/// Definition 11. Our programs may have formulas from the start, whose atoms are unfolded in place.
Clauses u_neg(const Context& context, const Rules& idb, const Clauses& u) {
  Store& store = context.store;
  const auto unfold = [&](Term literal) {
    const Term holds = definition(context, atom_of(store, literal), u);
    return is_negated_atom(store, literal) ? store.negation(holds) : holds;
  };
  Clauses unfolded;
  for (const auto& [head, body, origin] : idb) {
    const auto [b, literals] = Test(store, body.test);
    std::vector<Term> definitions;
    std::vector<Term> formulas;
    for (const Term literal : literals) {
      if (is_negated_atom(store, literal)) {
        definitions.push_back(definition(context, atom_of(store, literal), u));
      } else {
        formulas.push_back(replace_literals(store, literal, unfold));
      }
    }
    formulas.push_back(neg_c(context, definitions));
    const Term f = normalize(store, store.conjunction(formulas), context.universe, context.limits);
    const Term c = replace_literals(store, f, [](Term) { return truth; });
    if (is_solvable(context, {{}, body.updates, store.conjunction({b, c})})) {
      unfolded.insert({head, {body.atoms, body.updates, store.conjunction({b, f})}});
    }
  }
  return unfolded;
}

/// Definition 12.
Rules compositional_semantics(const Context& context, const Rules& idb) {
  Store& store = context.store;
  const Rules positive = u_pos(context, idb);
  Clauses previous;
  Clauses all;
  for (const Rules& p : stratification(store, idb)) {
    Rules u_pos_p;
    std::ranges::copy_if(positive, std::back_inserter(u_pos_p), [&](const Rule& rule) {
      return std::ranges::count(intensional_atoms(store, p), general(store, rule.head)) > 0;
    });
    const Clauses& lower = context.reading == Reading::PreviousStratum ? previous : all;
    previous = u_neg(context, u_pos_p, id_edb(store, idb) | lower);
    all = all | previous;
  }
  return as_rules(all);
}

}  // namespace udl::paper
