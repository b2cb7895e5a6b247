// The pass collect-updates finds the union of the goal's update sets without listing the sets. A
// row is *supporting* if some derivation of an answer uses it, and the updates are those of the
// rule instances that derive supporting rows.
//
//   walk(Z) :- +used(Y, Z), walk(Y), edge(Y, Z).
//
//   supporting_walk(Y) :- supporting_walk(Z), walk(Y), edge(Y, Z).
//   +used(Y, Z) :- supporting_walk(Z), walk(Y), edge(Y, Z).
#pragma once

#include "solver/src/engine/plan.hpp"

namespace udl::engine {

/// Fills `plan.insertions` and `plan.deletions`, and takes the column of update sets from the root,
/// of which there is one. False if that has no updates.
bool collect_updates(const Analysis& analysis, Plan& plan);

}  // namespace udl::engine
