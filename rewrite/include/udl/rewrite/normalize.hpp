#pragma once

#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl {

/// An equivalent formula in prenex disjunctive normal form, without unsolvable or subsumed
/// disjuncts. Normalising it again changes nothing.
///
/// It need be equivalent only where the constraint `given` holds. Each disjunct is solvable
/// together with that, and has no literal that follows from it and the others.
Term normalize(Store& store, Term formula, const Universe& universe = {}, const Limits& limits = {},
               Term given = truth);

}  // namespace udl
