// The fast symbolic evaluator: T on constrained atoms, semi-naive, with planned joins and indexes.
// Programs are well formed. Each call throws LimitReached.
#pragma once

#include <span>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "udl/solver/fixpoint.hpp"

namespace udl::fixpoint {

/// The goal's answer constraints, none of them redundant. A variable with a known value is written
/// `X = constant` and replaced in the updates; those that the goal does not report are `_1`,
/// `_2`... Only the predicates that the goal depends on are evaluated.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            const Limits& limits);

/// The same under any stratification of the program's rules.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            std::span<const Stratum> strata, const Limits& limits);

}  // namespace udl::fixpoint
