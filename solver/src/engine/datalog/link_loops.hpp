// Keeps a join from enumerating derivations where only their results matter.
#pragma once

#include "solver/src/engine/datalog/loops.hpp"

namespace udl::datalog {

/// Sets where each instruction goes back to, and which lookup each loop prefetches for.
///
/// With `skip_repeats`, an instruction that fails goes back past the loops that cannot change its
/// outcome (backjumping), so a test stops at its first witness. And a Once goes before each loop,
/// or sending of a group, that follows the last use of a variable or an ignored column, so that a
/// chain of atoms costs its nodes and not its paths. Returns whether either changed anything.
bool link_loops(Loops& loops, bool skip_repeats);

}  // namespace udl::datalog
