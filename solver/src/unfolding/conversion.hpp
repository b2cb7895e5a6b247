// From rules to clauses and back.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "solver/src/unfolding/clause.hpp"
#include "udl/kernel/program.hpp"

namespace udl::unfolding {

/// None if its comparisons plainly fail. Atoms of the predicates that `is_called` accepts become
/// calls. An atom in the test stays a test.
std::optional<Clause> to_clause(Store& store, const Rule& rule,
                                const std::function<bool(Symbol)>& is_called = {});

/// Variables keep their names, numbered where two have the same: Z, Z1, Z2.
Rule to_rule(Store& store, const Clause& clause);

/// Says that a clause without updates holds for these distinct variables as its head's arguments.
/// Its local variables are existential.
Term to_formula(Store& store, const Clause& clause, std::span<const Term> parameters);

}  // namespace udl::unfolding
