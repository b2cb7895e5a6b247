// T^c (Definition 2), iterated on the whole program with nothing simplified.
#pragma once

#include <cstddef>

#include "solver/src/unfolding/subsumption.hpp"

namespace udl::unfolding {

/// `sources` have calls, and the result has none. Each round replaces each call by the body of a
/// clause of the round before, and drops only unsolvable clauses and variants.
Unfolded unfold_rounds(const Store& store, const Unfolded& sources, std::size_t count,
                       Subsumption& subsumption);

}  // namespace udl::unfolding
