// The pass split-constraints. In the open universe, a goal that is not safe has constraints for
// answers. The fixpoint finds those, but only for a residual program: the calls that are not safe,
// with their constants pushed in. All that is safe in them is computed on rows beforehand.
//
//   unneeded(P, Q) :- not needs(P, Q).      ?- unneeded(gimp, Q).
//
//   unneeded(gimp, Q) :- not aux(Q).        aux holds the rows of needs(gimp, Q)
#pragma once

#include "solver/src/engine/evaluation.hpp"

namespace udl::engine {

/// Its one goal has the answers of `goal`.
Program residual_program(Analysis& analysis, const Goal& goal, const Options& options,
                         Costs& costs);

}  // namespace udl::engine
