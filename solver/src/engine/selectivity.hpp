// The pass find-selective: a guess at which predicates have few answers, and so are worth passing
// on as demand. A wrong guess costs time, never an answer. This is all that a plan takes from the
// facts.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "solver/src/engine/analysis.hpp"
#include "solver/src/engine/facts.hpp"

namespace udl::engine {

struct Selectivity {
  /// Extensional: the rules read another relation with many times its rows. Intensional: chains of
  /// atoms tie each head variable to a constant or to a selective predicate.
  std::set<Symbol> selective{};
  /// Those that depend on a recursion, which can make much out of little.
  std::set<Symbol> above_recursion{};
  /// The predicates whose facts can be looked up, with their indexes.
  std::map<Symbol, std::vector<TableIndex>> tables{};
};

Selectivity find_selective(const Analysis& analysis);

}  // namespace udl::engine
