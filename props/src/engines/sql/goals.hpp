// A goal as one SQL transaction: the marking phase, the check for conflicts, and the updates.
#pragma once

#include <span>
#include <string>

#include "props/src/engines/sql/views.hpp"

namespace udl::engines {

/// `stages` become temporary tables, in order, and the last holds the goal's answers.
/// The transaction prints `commit` and then `answer|VALUE|...` for each answer, or else
/// `abort|REASON|PREDICATE`. With `checks_universe`, a stored constant outside the domain is a
/// reason too.
std::string transaction_for(const Store& store, Catalog& catalog, const Relation& goal,
                            std::span<const View> stages, bool checks_universe);

}  // namespace udl::engines
