// The T-stable semantics (Section 3.2.1): unfolding until a round adds nothing on any database.
#pragma once

#include <cstddef>

#include "solver/internal/dependencies.hpp"
#include "solver/src/unfolding/definition.hpp"
#include "solver/src/unfolding/subsumption.hpp"

namespace udl::unfolding {

/// Adds the stratum's predicates to `unfolded`, which holds all that they depend on. No clause has
/// a call left. Returns the last round that gave a rule.
std::size_t unfold_until_stable(Store& store, const Program& program, const Stratum& stratum,
                                Unfolded& unfolded, Subsumption& subsumption);

}  // namespace udl::unfolding
