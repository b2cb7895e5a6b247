// The phrases that the paper's definitions share, each as a function.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/internal/paper.hpp"

namespace udl::paper {

/// `p(t)`, of `p(t)` or `not p(t)`.
Term atom_of(const Store& store, Term literal);
bool is_negated_atom(const Store& store, Term formula);
/// Whether the clause's head has the literal's predicate and sign.
bool defines(const Store& store, const Clause& clause, Term literal);
/// `p(X1, ..., Xn)`, with the predicate of `atom`.
Term general(Store& store, Term atom);
/// One such atom for each predicate that the rules define.
std::vector<Term> intensional_atoms(Store& store, const Rules& rules);
/// One for each other predicate that the rules or `body` read.
std::vector<Term> extensional_atoms(Store& store, const Rules& rules, const Body& body = {});

/// The free variables of head and body.
std::vector<Term> variables_of(const Store& store, Term head, const Body& body);
/// Those of the body that are not among `global`.
std::vector<Term> local_variables(const Store& store, const Body& body,
                                  std::span<const Term> global);

/// `s = t`, or `true` or `false` if that can be seen at once.
Term equality(Store& store, Term s, Term t);
/// Their conjunction, or `false` if one of them is.
Term conjoin(Store& store, const std::vector<Term>& formulas);

/// The parts of a body's test.
struct Test {
  Test(Store& store, Term test);

  /// b: the conjuncts without atoms.
  Term constraint = truth;
  /// The other conjuncts: negated atoms, and formulas with atoms.
  std::vector<Term> literals;
};

/// `b, Sol(u)`: the constraint holds and the updates are consistent.
Term condition(const Context& context, const Body& body);
/// "b, u is H-solvable"
bool is_solvable(const Context& context, const Body& body);

/// "A renamed rule": the body of `clause` when its head is `literal`. Its local variables become
/// `_1`, `_2`, ..., apart from `taken`, which holds the literal's variables.
Body renamed(Store& store, const Clause& clause, Term literal, std::span<const Term> taken);

/// The scheme of Definitions 1, 4 and 8. For each choice of one clause of Q for each of the
/// literals, `start` with the bodies of those clauses added, if that is H-solvable.
Clauses resolve(const Context& context, const Clause& start, std::span<const Term> literals,
                const Clauses& q);

/// The disjunction of the bodies that Q has for the literal, each with Sol in place of its updates,
/// and its local variables quantified. By the closed world assumption, it says when that holds.
Term definition(const Context& context, Term literal, const Clauses& q);

/// The formula with `replacement(L)` in the place of each atom or negated atom L.
Term replace_literals(Store& store, Term formula, const std::function<Term(Term)>& replacement);

/// "Projected onto the set of the head and update atom variables", for a clause that `rule` has
/// derived. In a finite universe, each constant takes the place of a variable that is not the
/// head's, so that there are only finitely many constrained atoms.
Clauses projected(const Context& context, const Rule& rule, const Clause& derived);

/// T↑ω, where a clause is "inserted only if it is not redundant". In least_fixpoint.cpp.
Clauses least_fixpoint(const Context& context, const std::function<Clauses(const Clauses&)>& t);

/// Throws LimitReached if the way in which `rule` has derived `atom` shows that T↑ω is infinite.
/// Otherwise returns the atom, counted among its own ancestors. In infinite.cpp.
Clause unless_infinite(const Context& context, const Rule& rule, Clause atom);

/// Throws LimitReached if time is up, or if the set has grown too large.
void check_limits(const Context& context, const Clauses& clauses);

/// Union.
inline Clauses operator|(Clauses left, const Clauses& right) {
  left.insert(right.begin(), right.end());
  return left;
}

}  // namespace udl::paper
