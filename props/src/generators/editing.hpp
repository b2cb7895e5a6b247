// Changes that go through a whole program: its rules, facts and goals.
#pragma once

#include <cstddef>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl::props {

/// `p(A, B, ...)`
Term general_atom(Store& store, Symbol predicate, std::size_t arity);
/// `?- p(A, B, ...).` for each predicate that the rules define, by name.
std::vector<Goal> general_goals(Store& store, const std::vector<Rule>& rules);

void drop_argument(Store& store, Program& program, Symbol predicate, std::size_t place);
/// In the universe too. If `to` is there already, the two become one.
void rename_constant(Store& store, Program& program, Symbol from, Symbol to);

}  // namespace udl::props
