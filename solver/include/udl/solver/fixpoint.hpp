// The fixpoint semantics: what holds of each predicate and what does not, as constraints.
#pragma once

#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/constraints.hpp"

namespace udl {

/// `p(X, Y) :- constraint, updates` or `not p(X, Y) :- constraint`. The arguments are distinct
/// variables, and any other variable is the literal's own.
struct ConstrainedLiteral {
  Term literal{};
  Answer answer{};

  friend bool operator==(const ConstrainedLiteral&, const ConstrainedLiteral&) = default;
};

/// What one stratum adds to the interpretation. Nothing in it is redundant.
struct StratumFixpoint {
  std::vector<Symbol> predicates{};
  /// T↑ω
  std::vector<ConstrainedLiteral> atoms{};
  /// Comp(T↑ω)
  std::vector<ConstrainedLiteral> negations{};
};

/// FIX (Definition 7), bottom up. The extensional predicates join the first stratum, as in
/// Example 4, unless that one tests an atom: then they come before it.
/// Throws InputError for an ill-formed or unstratified program. Throws LimitReached past a limit,
/// and if a predicate has infinitely many answers.
std::vector<StratumFixpoint> fix(Store& store, const Program& program, const Limits& limits = {});

}  // namespace udl
