// Keeps a join from enumerating derivations where only their results matter.
#pragma once

#include "solver/src/engine/datalog/steps.hpp"

namespace udl::datalog {

/// Puts a Once before each loop, or sending of a group, that follows the last use of a variable or
/// an ignored column, so that a chain of atoms costs its nodes and not its paths. Then sets where
/// each step goes back to: after a row is derived, that is past all the loops that could only
/// derive it again. Last, it tells each loop which lookup to prefetch for.
void add_shortcuts(Steps& steps);

}  // namespace udl::datalog
