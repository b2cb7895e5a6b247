// A database expands a view at each mention, so views on views can grow exponentially: SQLite gives
// up, and PostgreSQL plans for hours. Such a goal evaluates each predicate once, into a table.
#pragma once

#include <vector>

#include "props/src/engines/sql/views.hpp"

namespace udl::engines {

/// The marking phase of one goal.
struct Marking {
  /// Temporary tables to fill first, in order.
  std::vector<View> stages{};
  Query query{};
};

/// One for each query of the schema, whose layers `views` are made from.
std::vector<Marking> markings_for(const Store& store, Catalog& catalog, const Schema& schema,
                                  const std::vector<View>& views, const Limits& limits);

}  // namespace udl::engines
