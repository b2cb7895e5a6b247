// Collects the union of the goal's update sets without listing the sets. A row is *supporting* if
// some derivation of an answer uses it, and the updates are those of the rule instances that derive
// supporting rows.
//
//   walk(Z) :- +used(Y, Z), walk(Y), edge(Y, Z).
//
//   supporting_walk(Y) :- supporting_walk(Z), walk(Y), edge(Y, Z).
//   inserted_used(Y, Z) :- supporting_walk(Z), walk(Y), edge(Y, Z).
#pragma once

#include <map>

#include "solver/src/engine/plan.hpp"

namespace udl::engine {

/// For each extensional predicate, the wanted relation of its updates.
struct Collectors {
  std::map<Symbol, datalog::RelationId> insertions;
  std::map<Symbol, datalog::RelationId> deletions;
};

/// There is one root.
Collectors collect_updates(const Store& store, const Analysis& analysis, const Adorned& adorned,
                           Plan& plan);

}  // namespace udl::engine
