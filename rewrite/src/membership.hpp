// The steps on `in` and `not in` that the strategies share. None changes a formula without sets.
#pragma once

#include <cstddef>
#include <span>

#include "rewrite/internal/rewriter.hpp"

namespace udl::rewrite {

/// `t in S` or `t not in S`.
bool is_membership(const Store& store, Term formula);
bool has_membership(const Store& store, std::span<const Term> formulas);
/// `t` and `S` of such a literal.
Term element_of(const Store& store, Term membership);
Term set_of(const Store& store, Term membership);

/// Takes `t in S`. Unless the result is `true`, `false` or an equation, its element is a variable
/// and its set holds two or more constants of the universe: no others, and not all.
Derivation simplify_membership(Rewriter& rewriter, Term formula);

/// `X in 1..9, X not in 5..20, X != 1` becomes `X in 2..4`: among the conjuncts, a variable with a
/// membership is left with no other, and with no `X != c`.
Derivation merge_sets(Rewriter& rewriter, Term formula);

/// Lets each membership among the conjuncts decide what it can in the others.
Derivation assume_sets(Rewriter& rewriter, Term formula);

/// Whether the membership leaves its variable more than `count` values.
bool allows_more_than(const Rewriter& rewriter, Term membership, std::size_t count);

/// From a simplified membership that allows few values to `X = c1 ; ... ; X = cn`.
Derivation list_values(Rewriter& rewriter, Term membership);

/// `X in H` to split a formula on, where H is half of what the `tests` tell apart among the values
/// that the formula's literals leave to X. The tests are `X in S` and `X = c`, from under an `or`.
/// Each branch decides a test or leaves fewer values to tell apart.
Term halving(Store& store, Term formula, Term variable, std::span<const Term> tests);

}  // namespace udl::rewrite
