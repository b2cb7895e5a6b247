// Drops what a person would: rules that others cover, and literals that make no difference.
// Nothing here changes an answer, or unbinds a variable that an atom bound.
#pragma once

#include "solver/src/unfolding/definition.hpp"
#include "solver/src/unfolding/subsumption.hpp"

namespace udl::unfolding {

/// Drops the literals that the rest of the clause implies at sight:
/// `p(X) :- e(X, Y), e(X, Z).` becomes `p(X) :- e(X, Y).`
void drop_implied_literals(Clause& clause, Subsumption& subsumption);

/// The kept clauses, but for those and those literals that the others make needless.
Clauses simplified(Definition definition, Subsumption& subsumption);
/// The same for clauses of one predicate that are not yet counted towards the size limit.
Clauses simplified(Clauses clauses, Subsumption& subsumption);

}  // namespace udl::unfolding
