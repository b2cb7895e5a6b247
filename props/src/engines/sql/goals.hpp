// A goal as one SQL transaction: the marking phase, the check for conflicts, and the updates.
#pragma once

#include <string>

#include "props/src/engines/sql/marking.hpp"

namespace udl::engines {

/// It prints `commit` and then `answer|VALUE|...` for each answer, or else
/// `abort|REASON|PREDICATE`. With `checks_universe`, a stored constant outside the domain is a
/// reason too.
std::string transaction_for(const Store& store, Catalog& catalog, const Relation& goal,
                            const Marking& marking, bool checks_universe);

}  // namespace udl::engines
