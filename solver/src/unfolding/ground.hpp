// The T-stable semantics as ground rules, for when the universe is small and general rules are not.
#pragma once

#include <span>

#include "solver/src/unfolding/definition.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::unfolding {

/// `sources` are the clauses, with calls, of some predicates and of all that those call. Returns,
/// for the `wanted` ones, the ground rules without calls that no other covers. Throws LimitReached
/// if the universe is not small enough.
Unfolded unfold_ground(std::span<const Clause> sources, std::span<const Symbol> wanted,
                       const Universe& universe, Budget& budget);

}  // namespace udl::unfolding
