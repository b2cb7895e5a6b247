#pragma once

#include <functional>

#include "udl/solver/transaction.hpp"

namespace udl {

using MarkingPhase = std::function<Answers(const Program&, const Goal&)>;

/// Finds where an answer's non-ground update was written. If several places could be it, each gets
/// an insertion of its own beside it, and a second marking phase shows which is not ground.
Abort blame_non_ground(Store& store, const Program& program, const Goal& goal, Term update,
                       const MarkingPhase& mark);

}  // namespace udl
