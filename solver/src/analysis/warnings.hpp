// What is legal but probably not meant.
#pragma once

#include <vector>

#include "udl/kernel/program.hpp"

namespace udl {

/// Predicates that are used but never filled, and named variables that occur only under `not`.
/// A predicate is filled by a rule, an entry in Program::facts (even an empty one), an `#input`
/// or an insertion.
std::vector<Diagnostic> warnings(const Store& store, const Program& program);

}  // namespace udl
