// The order in which T takes the literals of a body. It changes only the cost: variables that no
// later literal needs are projected away after each step, so that equal partial results merge.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/clauses/clause.hpp"
#include "solver/src/fixpoint/relation.hpp"

namespace udl::fixpoint {

struct JoinStep {
  /// The index of a call or a test. A body with neither has one step without it.
  std::optional<std::size_t> literal{};
  Cube disequalities{};
  /// The arguments of the step's results: variables that are still needed, and at last the head.
  std::vector<Term> kept{};
  /// The variables that are mentioned here for the last time, and of those, the ones that nothing
  /// else mentions. Both ascend.
  std::vector<Term> finished{};
  std::vector<Term> own{};
};

/// The clause's calls come first, and read `relations`. Starts with the call `first`, if given.
std::vector<JoinStep> join_order(const clauses::Clause& clause,
                                 std::span<const Relation* const> relations,
                                 std::optional<std::size_t> first);

}  // namespace udl::fixpoint
