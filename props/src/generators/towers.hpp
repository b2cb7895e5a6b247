// Towers of recursions and negations that constants steer. They set off the engine's passes in ways
// that general random programs seldom do: a negated recursion is reversed, demand puts a negation
// on a cycle, some updates clash and others cannot, and a closure is better turned.
#pragma once

#include <cstdint>

#include "udl/props/cases.hpp"

namespace udl::props::generators {

/// A pure function of its arguments. The universe is open.
Case tower(std::uint64_t seed, std::uint64_t index);

}  // namespace udl::props::generators
