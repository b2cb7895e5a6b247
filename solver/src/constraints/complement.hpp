// The negation of a disjunction: the work behind Neg, Sol and Comp.
#pragma once

#include "solver/src/constraints/context.hpp"
#include "solver/src/constraints/cube.hpp"

namespace udl::constraints {

/// Solved cubes for the points that are in none of the given solved cubes. No cube and no literal
/// can be dropped.
///
/// Multiplying out one Neg for each cube takes exponential time, so this splits on one variable at
/// a time: n facts of arity k give at most n·k + 1 cubes.
Cubes complement(const Context& context, Cubes cubes);

}  // namespace udl::constraints
