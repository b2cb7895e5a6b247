// The exact number of solutions of a diagram.
#pragma once

#include <span>
#include <string>

#include "solver/src/constraints/sets/encoding.hpp"

namespace udl::constraints {

/// In decimal, over every variable of the encoding but the `hidden`, which the node does not test.
/// Throws InputError, naming a variable, if there are infinitely many.
std::string count_of(Encoding& encoding, Node node, std::span<const Term> hidden);

}  // namespace udl::constraints
