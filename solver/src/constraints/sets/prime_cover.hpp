// A diagram as a disjunction from which no cube and no literal can be dropped. A cube here is a
// node with one branch, which leads to another cube or to True.
#pragma once

#include <vector>

#include "solver/src/constraints/sets/encoding.hpp"

namespace udl::constraints {

/// Cubes that take in all of `needed`, and nothing outside `allowed`.
/// Without `with_sets` the universe must be open and no level linked. A branch then has one
/// constant or all but some, each of which counts as a literal.
std::vector<Node> prime_cover(Encoding& encoding, Node needed, Node allowed, bool with_sets);

}  // namespace udl::constraints
