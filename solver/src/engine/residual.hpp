// In the open universe, a goal that is not safe has constraints for answers. The paper's fixpoint
// finds those, but only for a residual program: the calls that are not safe, with their constants
// pushed in. All that is safe in them is computed on rows beforehand.
//
//   unneeded(P, Q) :- not needs(P, Q).      ?- unneeded(gimp, Q).
//
//   unneeded(gimp, Q) :- not aux(Q).        aux holds the rows of needs(gimp, Q)
#pragma once

#include "solver/src/engine/ground.hpp"

namespace udl::engine {

/// Its one goal has the answers of `goal`.
Program residual_program(Store& store, FlatProgram flat, const Goal& goal, GroundEvaluator& ground,
                         const Limits& limits);

}  // namespace udl::engine
