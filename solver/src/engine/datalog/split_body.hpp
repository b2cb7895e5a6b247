// Moves the parts of a body that only have to exist into subqueries, so that no join multiplies
// them out.
//
//   p(X) :- a(X), b(Y, Z), c(Z).    becomes    p(X) :- a(X), q.    q :- b(Y, Z), c(Z).
//
// In a long body, a part that hangs on one variable goes too, as `q(X)`.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/src/engine/datalog/rule.hpp"

namespace udl::datalog {

/// Returns one rule for each new relation. They are numbered from `first_relation`.
std::vector<Rule> split_body(Rule& rule, std::size_t first_relation);

}  // namespace udl::datalog
