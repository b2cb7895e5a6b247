#pragma once

#include "props/src/equivalence/equivalence.hpp"
#include "props/src/theorems/readings.hpp"

namespace udl::props {

/// Theorem 7 for one program over its finite universe, on every database. The compiled program is
/// the left side. Each intensional predicate is compared, and that settles every goal.
Comparison prove_theorem_7(Store& store, const Program& program, const Reading& reading = {},
                           const Limits& limits = {});

}  // namespace udl::props
