// The odds by which whole rules and goals are put together.
#pragma once

#include <cstddef>
#include <vector>

#include "props/src/generators/draft.hpp"

namespace udl::props::generators {

/// A rule for `head` that calls these predicates of its own group. It adds to what `head` needs
/// bound, and gives a new predicate its arity.
Rule draft_rule(Ground& ground, Signature& head, bool is_new,
                const std::vector<std::size_t>& calls);

/// A goal on the last predicate.
Goal draft_goal(Ground& ground);

}  // namespace udl::props::generators
