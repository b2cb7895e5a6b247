// The pass magic-sets (Beeri and Ramakrishnan, "On the power of magic"). Each predicate gets a
// version for each way in which it is called. One with bound arguments derives only the rows that
// its magic relation asks for.
//
//   path(X, Z) :- path(X, Y), edge(Y, Z).       magic_path_bf(a).
//   ?- path(a, Z).                              path_bf(X, Z) :- path_bf(X, Y), edge(Y, Z).
//
// With the pass disabled, only a call that would not be safe is told anything.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <utility>

#include "solver/src/engine/plan.hpp"
#include "solver/src/engine/selectivity.hpp"

namespace udl::engine {

/// A predicate of which all answers are wanted.
struct Root {
  Term atom{};
  Carried carried{};
};

/// The predicates that are computed whole, however they are called: where they carry this, or else
/// whatever they carry. Each is safe with nothing bound.
using Wholes = std::set<std::pair<Symbol, std::optional<Carried>>>;

/// In the open universe, each root is safe with nothing bound.
Plan magic_sets(Analysis& analysis, const Selectivity& selectivity, std::span<const Root> roots,
                Wholes wholes);

}  // namespace udl::engine
