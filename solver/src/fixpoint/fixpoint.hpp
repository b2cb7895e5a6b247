// The marking phase as the paper defines it: Definitions 4 to 9, on constrained atoms.
#pragma once

#include <span>
#include <vector>

#include "solver/src/analysis/dependencies.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::fixpoint {

/// The goal's answer constraints, none of them redundant. A variable with a known value is written
/// `X = constant` and replaced in the updates; those that the goal does not report are `_1`, `_2`...
/// Only the predicates that the goal depends on are evaluated. The program is well formed.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            const Limits& limits);

/// The same under any stratification of the program's rules.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            std::span<const Stratum> strata, const Limits& limits);

}  // namespace udl::fixpoint
