// Drops from a disjunction the literals and the cubes that it does not need.
#pragma once

#include <functional>

#include "solver/src/constraints/context.hpp"
#include "solver/src/constraints/solved_form.hpp"

namespace udl::constraints {

/// Whether every solution of the form belongs to the set that is being described.
using Inside = std::function<bool(SolvedForm&)>;

/// Each cube, solved, without every literal that it can lose and stay inside. No two are equal.
Cubes widen(const Context& context, Cubes cubes, const Inside& inside);

/// An equivalent selection of the cubes, each solvable, of which none can be dropped.
Cubes irredundant(const Context& context, Cubes cubes);

/// An equivalent disjunction of solved cubes, from which no cube and no literal can be dropped.
Cubes minimize(const Context& context, Cubes cubes);

}  // namespace udl::constraints
