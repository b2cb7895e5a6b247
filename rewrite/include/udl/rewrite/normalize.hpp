#pragma once

#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl {

/// An equivalent formula in prenex disjunctive normal form, without unsolvable or subsumed
/// disjuncts. Normalising it again changes nothing.
Term normalize(Store& store, Term formula, const Universe& universe = {},
               const Limits& limits = {});

}  // namespace udl
