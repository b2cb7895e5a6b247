// The compositional evaluator.
#pragma once

#include <vector>

#include "udl/solver/compile.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::unfolding {

/// Compiles what the goal depends on, as far as Stage::Factored, and answers it with T^e on the
/// program's facts. The program is well formed.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            const Limits& limits);

}  // namespace udl::unfolding
