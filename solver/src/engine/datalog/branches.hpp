// Cuts off the parts of a body that only have to exist, so that no join multiplies them out.
//
//   p(X) :- a(X), b(Y, Z), c(Z).    becomes    p(X) :- a(X), cut.    cut :- b(Y, Z), c(Z).
//
// In a long body, a part that hangs on one variable goes too, as `cut(X)`. A short body keeps such
// parts, because a join that visits only the X that it meets is usually cheaper.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/src/engine/datalog/rule.hpp"

namespace udl::datalog {

/// Returns one rule for each new relation. They are numbered from `first_relation`.
std::vector<Rule> cut_branches(Rule& rule, std::size_t first_relation);

}  // namespace udl::datalog
