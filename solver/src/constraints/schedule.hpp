// The order in which the parts of a conjunction are multiplied out. It changes only the cost.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/src/constraints/signed_formula.hpp"

namespace udl::constraints {

struct Factor {
  /// Clauses, which are negated together, or else one formula of another kind.
  std::vector<SignedFormula> formulas;
  bool are_clauses = false;
  bool has_atoms = false;
  /// The variables that no later factor mentions.
  std::vector<Term> finished{};
};

/// Puts first what narrows the cases, and keeps factors with common variables close. Without
/// `eliminates`, no variable goes early, so all the clauses are one factor.
std::vector<Factor> schedule(const Store& store, std::span<const SignedFormula> conjuncts,
                             bool eliminates, const std::function<bool(Term)>& has_value);

}  // namespace udl::constraints
