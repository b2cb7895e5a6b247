// A diagram as a disjunction of its paths, no two of which overlap.
#pragma once

#include "solver/src/constraints/sets/encoding.hpp"

namespace udl::constraints {

/// Equivalent to `node` where `given` holds. Each disjunct has a solution there.
Term disjunction_of_paths(Encoding& encoding, Node node, Node given, bool with_sets);

}  // namespace udl::constraints
