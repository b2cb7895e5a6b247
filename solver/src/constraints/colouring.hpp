// Disequalities over a finite universe: classes are vertices, and constants are colours.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/context.hpp"
#include "solver/src/constraints/solved_form.hpp"

namespace udl::constraints {

/// A constant for each of the form's restricted classes, if its disequalities can all hold.
std::optional<std::vector<Term>> colour(const Context& context, const SolvedForm& form,
                                        std::span<const Term> classes);

}  // namespace udl::constraints
