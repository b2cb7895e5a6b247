// T↑ω for one stratum (Theorem 3): T is applied until nothing new follows.
#pragma once

#include <functional>
#include <span>

#include "solver/src/fixpoint/interpretation.hpp"

namespace udl::fixpoint {

/// Told of a relation with unbounded atoms each time it has doubled. It may throw, to end the work.
using OnUnbounded = std::function<void(const Relation&)>;

/// Adds all that follows from the rules, and leaves out what is redundant. The predicates that they
/// test are complete. A choice of atoms for a body is made once, in the round after the last came.
void close_under(Store& store, const Context& context, Interpretation& interpretation,
                 std::span<const Rule* const> rules, const OnUnbounded& on_unbounded);

}  // namespace udl::fixpoint
