// Variable elimination: what a conjunction says about the variables that stay.
#pragma once

#include <functional>

#include "solver/src/constraints/context.hpp"
#include "solver/src/constraints/cube.hpp"

namespace udl::constraints {

using IsHidden = std::function<bool(Term)>;

/// Solved cubes without the hidden variables, equivalent to "values for those exist" of the given
/// solved cubes. In the open universe a hidden variable can avoid any values, so its disequalities
/// just go. In a finite one they may leave it none, and one cube may become several.
Cubes eliminate(const Context& context, Cubes cubes, const IsHidden& is_hidden);

}  // namespace udl::constraints
