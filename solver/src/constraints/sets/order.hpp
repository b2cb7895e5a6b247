// The order of a diagram's levels. It decides the cost, and which of the right results is found.
#pragma once

#include <span>
#include <vector>

#include "solver/src/constraints/cells.hpp"

namespace udl::constraints {

/// The variables of formulas without quantifiers, and their equalities between two variables.
/// Of those that many rules test, the ones that copy the rules into the fewest branches come first.
/// The others follow as they occur, which keeps together those that are tested together.
std::vector<Term> ordered_subjects(const Store& store, const Partition& partition,
                                   std::span<const Term> formulas);

/// Whether an equality has a different variable on each side.
bool links_variables(const Store& store, Term equality);

}  // namespace udl::constraints
