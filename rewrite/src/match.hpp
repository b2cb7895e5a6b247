// Finds the values that make a rule's left side a given term. The checker never needs to.
#pragma once

#include <optional>

#include "kernel/internal/checker/instance.hpp"

namespace udl::rewrite {

/// Ignores the side conditions. In `shape, P` the shape takes the first operand that it fits and P
/// the others. A left side that would need more search than that does not match: for such a rule
/// the strategy gives the values.
std::optional<checker::Bindings> match(Store& store, const checker::Pattern& pattern, Term term);

}  // namespace udl::rewrite
