// From rules to clauses, which flattens a body and solves its equalities, and back.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "solver/src/clauses/clause.hpp"
#include "udl/kernel/program.hpp"

namespace udl::clauses {

using IsCalled = std::function<bool(Symbol)>;
inline bool calls_all(Symbol /*predicate*/) { return true; }

/// Each conjunct of the test becomes a literal, or is solved. None if the comparisons plainly fail.
/// Atoms of the predicates that `is_called` accepts become calls, in their order. An atom in the
/// test stays a test.
std::optional<Clause> to_clause(Store& store, const Rule& rule,
                                const IsCalled& is_called = calls_all);

/// Variables keep their names, numbered where two have the same: Z, Z1, Z2.
Rule to_rule(Store& store, const Clause& clause);

/// The literal with each variable replaced by what `variables` holds for it.
Term to_term(Store& store, const Literal& literal, std::span<const Term> variables);

/// Says that a clause without updates holds for these distinct variables as its head's arguments.
/// Its local variables are existential.
Term to_formula(Store& store, const Clause& clause, std::span<const Term> parameters);

}  // namespace udl::clauses
