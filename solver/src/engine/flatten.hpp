// Turns the goal, and the rules that it depends on, into rules whose bodies hold only literals,
// by naming each disjunction and each universal formula (Lloyd and Topor).
//
//   own(X) :- n(X), forall Z (X = Z ; not e(X, Z)).
//
//   own(X) :- n(X), not aux(X).
//   aux(X) :- e(X, Z), X != Z.
#pragma once

#include <optional>

#include "solver/internal/dependencies.hpp"
#include "solver/src/engine/flat_program.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::engine {

/// `dependencies` are those of the program's rules. Those of the relations that `kept` gives
/// are left out.
FlatProgram flatten(Store& store, const Program& program, const Dependencies& dependencies,
                    const Goal& goal, const Limits& limits, Kept* kept = nullptr);

/// Substitutes the equalities of a rule whose test holds only literals, and decides what
/// disequalities it can. None if the rule can never apply.
std::optional<Rule> without_equalities(Store& store, Rule rule);

}  // namespace udl::engine
