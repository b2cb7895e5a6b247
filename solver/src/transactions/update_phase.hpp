// The update phase (Section 2.2.3): the union of all the answers' updates commits or aborts.
#pragma once

#include "udl/solver/transaction.hpp"

namespace udl {

/// The outcome as it is, or an abort if it has a conflict.
Outcome unless_in_conflict(Store& store, Outcome outcome);

/// From answers that list their updates. An abort for an update that is not ground names no rule.
Outcome update_phase(Store& store, const Answers& answers, const Universe& universe,
                     const Limits& limits);

}  // namespace udl
