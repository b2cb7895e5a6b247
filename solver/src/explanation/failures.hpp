// Why a goal has no answer. A body is met item by item, for all values at once, up to the item that
// no values get past; so the user need not be asked for any. One example is then followed further.
#pragma once

#include "solver/src/explanation/inferences.hpp"

namespace udl::explanation {

/// Fills in `failed_goal` and `failures`, down to `depth`, and the inferences that they refer to.
void explain_failure(Grounding& grounding, InferenceWriter& inferences, std::size_t depth,
                     Graph& graph);

}  // namespace udl::explanation
