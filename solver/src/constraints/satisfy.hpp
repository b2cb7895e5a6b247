// H-solvability of any formula without atoms, by search: no normal form is built.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/context.hpp"

namespace udl::constraints {

/// A value for each of the formula's free `variables`, if some make it true. In the open universe
/// a value may be a numbered variable, which stands for an unnamed constant of its own.
std::optional<std::vector<Term>> satisfy(Store& store, const Context& context, Term formula,
                                         std::span<const Term> variables);

/// Decides a short conjunction of comparisons in the open universe without allocating.
/// None for any other formula.
std::optional<bool> solve_short_conjunction(const Store& store, Term formula);

}  // namespace udl::constraints
