// Why a goal has no answer. A body is met item by item, for all values at once, up to the item that
// no values get past; so the user need not be asked for any. One example is then followed further.
#pragma once

#include "solver/src/explanation/steps.hpp"

namespace udl::explanation {

/// Fills in `attempt` and `failures`, down to `depth`, and the steps that they refer to.
void explain_failure(Tabling& tabling, Steps& steps, std::size_t depth, Graph& explanation);

}  // namespace udl::explanation
