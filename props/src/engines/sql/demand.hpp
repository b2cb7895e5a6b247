// Magic sets (Bancilhon, Maier, Sagiv and Ullman, 1986), since no database pushes a constant into
// WITH RECURSIVE. Each call gets its own copy of the relation, so `not` never reads one that was
// cut down for another call.
//
//   b(X, Y) :- e(X, Y).                   demand(a).  demand(Y) :- demand(X), e(X, Y).
//   b(X, Z) :- e(X, Y), b(Y, Z).    to    b1(a, Y) :- e(X, Y), demand(X).
//   ?- b(a, Z).                           ?- b1(a, Z).
#pragma once

#include <vector>

#include "props/src/engines/lowering/schema.hpp"

namespace udl::engines {

/// New relations, bottom up, of which the last is `query`. They read no relation of the schema,
/// whose recursion must be linear.
std::vector<Component> restrict_to_demand(Store& store, const Schema& schema, const Relation& query,
                                          const Limits& limits);

}  // namespace udl::engines
