// A stratification of the judges' own, so that a fault in the solver's cannot hide.
#pragma once

#include <set>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl::props {

/// The predicates of `body`, and all that they depend on.
std::set<Symbol> relevant_predicates(const Store& store, const std::vector<Rule>& rules,
                                     const Body& body);

/// The rules that `body` depends on, bottom up: a test reads only predicates of lower levels.
/// Throws InputError for recursion through negation.
std::vector<std::vector<Rule>> levels_for(const Store& store, const std::vector<Rule>& rules,
                                          const Body& body);

}  // namespace udl::props
