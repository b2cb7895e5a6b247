// Gives a plan its facts and kept relations, and has the core evaluate it.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/src/engine/plan.hpp"

namespace udl::engine {

/// Fills `plan.wholes` and `plan.demanded`, if there is a workspace to keep anything.
void find_what_to_keep(Analysis& analysis, Plan& plan);

/// About how many rows the plan is given.
std::size_t rows_given(const FlatProgram& flat, const Plan& plan);

datalog::Result execute(const FlatProgram& flat, Plan& plan, const Limits& limits,
                        std::size_t threads);

/// Those of the plan's predicates whose demands have cost so much, goal after goal, that computing
/// them whole and keeping them may be cheaper.
std::vector<Symbol> worth_keeping(const FlatProgram& flat, const Plan& plan);

}  // namespace udl::engine
