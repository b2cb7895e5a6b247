// The odds by which whole rules and goals are put together.
#pragma once

#include <cstddef>
#include <vector>

#include "props/src/generators/body_builder.hpp"

namespace udl::props::generators {

/// A rule for `head` that calls these predicates of its own group. It adds to what `head` needs
/// bound, and gives a new predicate its arity.
Rule random_rule(Context& context, Signature& head, bool is_new,
                 const std::vector<std::size_t>& calls);

/// A goal on the last predicate.
Goal random_goal(Context& context);

}  // namespace udl::props::generators
