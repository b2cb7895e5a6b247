// A transitive closure can grow at either end, and its sets hold the end that stays. Large sets are
// dense, and far faster to unite, so the end should stay that the edges already have in large sets:
//
//   p(X, Y) :- e(X, Y).  p(X, Z) :- e(X, Y), p(Y, Z).    becomes    p(X, Z) :- p(X, Y), e(Y, Z).
//
// if many X share a Y, and the other way round if many Y share an X.
#pragma once

#include <optional>
#include <span>

#include "solver/src/engine/datalog/rule.hpp"
#include "solver/src/engine/datalog/stored_relation.hpp"

namespace udl::datalog {

/// A better rule in the place of `recursive`, if these two are all that give their head its rows
/// and make it the closure of a finished relation.
std::optional<Rule> turned_closure(const Rule& base, const Rule& recursive,
                                   std::span<StoredRelation> relations);

}  // namespace udl::datalog
