// The strategies. Each says why it ends. To use one without a proof:
//
//   Rewriter rewriter(store, universe, limits);
//   const Term result = negation_normal_form(rewriter, formula).result;
#pragma once

#include <utility>

#include "rewrite/internal/rewriter.hpp"

namespace udl::rewrite {

/// The strategies take for granted what this checks: a formula, with constants of the universe.
/// Throws InputError.
void check_formula(const Store& store, Term formula, const Universe& universe);
/// Likewise, and it must have no atoms.
void check_given(const Store& store, Term given, const Universe& universe);

/// `not (p, exists X (q(X)))` becomes `not p ; forall X (not q(X))`.
/// Ends because each step moves a `not` to smaller formulas, or removes it.
Derivation negation_normal_form(Rewriter& rewriter, Term formula);

/// `not (p ; not q)` becomes `not p, q`: only those of its steps that bring conjuncts to the top.
Derivation expose_conjuncts(Rewriter& rewriter, Term formula);

/// `a = b ; forall X (p), Y = Y` becomes `p`: units, complements, trivial equations and vacuous
/// quantifiers go. Ends because each step makes the formula smaller.
Derivation simplify(Rewriter& rewriter, Term formula);

/// `X = Y, Y = a, p(X)` becomes `X = a, Y = a, p(a)`: each equation among the conjuncts is left as
/// the only place of one variable, and the sets of a variable are merged. Takes a simplified
/// formula without quantifiers. Ends because each step replaces a variable by a constant or by an
/// earlier variable, or leaves fewer literals.
Derivation substitute_equals(Rewriter& rewriter, Term formula);

/// The variable that `substitute_equals` replaces for this equation, and what replaces it.
std::pair<Term, Term> solved_sides(const Store& store, Term equation);

/// `exists Z (Z != X, Z != Y)` becomes `true` in the open universe. Simplifies, and removes each
/// quantifier over constraints alone and each whose variable an equation fixes. Takes negation
/// normal form. Ends because it works from the inside out, and a quantifier only moves inwards or
/// splits into cases that each remove it or leave fewer values to tell apart.
Derivation eliminate_quantifiers(Rewriter& rewriter, Term formula);

/// `p(X), forall X (q(X))` becomes `forall X1 (p(X), q(X1))`. A variable keeps its name unless that
/// would capture another. Takes negation normal form.
/// Ends because each step moves a quantifier above a connective.
Derivation prenex_form(Rewriter& rewriter, Term formula);

/// `p, (q ; not p)` becomes `p, q`, without unsolvable or subsumed disjuncts. Takes prenex form and
/// leaves its quantifiers. Ends because each product has one factor fewer than the one before.
Derivation disjunctive_form(Rewriter& rewriter, Term formula);

/// All of these, again as long as the disjunctive form lets a quantifier go.
/// Ends because each further round has fewer quantifiers.
Derivation normal_form(Rewriter& rewriter, Term formula);

struct NormalFormGiven {
  Derivation derivation;
  Term result;
};

/// From `given, formula` to `given, result`. The result is a normal form without the disjuncts and
/// literals that `given`, which has no atoms, makes needless.
/// Ends because each further round has fewer quantifiers, or fewer literals, or smaller sets.
NormalFormGiven normal_form_given(Rewriter& rewriter, Term formula, Term given);

/// Gives the quantifier at the top of the formula another variable, which is not in the formula.
Derivation rename_quantifier(Rewriter& rewriter, Term formula, Term variable);

}  // namespace udl::rewrite
