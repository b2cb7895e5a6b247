// The pass delay-negations. Demand flows down while answers flow up, so it can close a cycle
// through a negation. A relation that is cut down to a demand is complete for a row only once that
// row's demand has been worked off. So such a negation becomes a question, answered when all lower
// strata have come to rest.
//
//   p(Y) :- p(X), e(X, Y), not q(Y).          p(Y) :- p(X), e(X, Y), absent(Y).
//                                             question(Y) :- p(X), e(X, Y).
//                                             absent(Y) :- question(Y), not q(Y).    (delayed)
#pragma once

#include "solver/src/engine/plan.hpp"

namespace udl::engine {

/// False if no negation is on a cycle.
bool delay_negations(const Limits& limits, Plan& plan);

}  // namespace udl::engine
