// The pass reverse-recursion. Demand alone computes a right-recursive `path(a, Z)` for every node
// that `a` reaches. If a linear recursion only hands some arguments through, a reversed one can
// walk from the others instead.
//
//   path(X, Z) :- edge(X, Z).                 reversed(S, Z) :- reached(S, X), edge(X, Z).
//   path(X, Z) :- edge(X, Y), path(Y, Z).     reached(S, Y) :- reached(S, X), edge(X, Y).
//                                             reached(S, S).
//
// Derivations correspond one to one, so the update sets are the same too.
#pragma once

#include "solver/internal/dependencies.hpp"
#include "solver/src/engine/flat_program.hpp"

namespace udl::engine {

/// Adds the reversed rules; magic-sets decides which calls use them. `source` is of `flat.source`.
void reverse_recursion(Store& store, const Dependencies& source, FlatProgram& flat);

}  // namespace udl::engine
