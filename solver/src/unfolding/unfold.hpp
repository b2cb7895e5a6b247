// Unf (Definition 1) for one rule.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/src/unfolding/definition.hpp"

namespace udl::unfolding {

/// The clauses that may replace one call.
using Callees = std::vector<const Clause*>;

Callees callees_in(const Clauses& clauses);

/// The predicates of the clause's calls, in order.
std::vector<Symbol> called_by(const Clause& clause);

/// Replaces each call by the body of one of its callees, in every way whose equalities can hold.
void unfold(const Store& store, const Clause& rule, std::span<const Callees* const> callees,
            Budget& budget, const std::function<void(Clause)>& emit);

}  // namespace udl::unfolding
