// One rule as one SELECT: atoms are joins, quantifiers are EXISTS and NOT EXISTS.
#pragma once

#include <string>
#include <vector>

#include "props/src/engines/sql/catalog.hpp"

namespace udl::engines {

struct Select {
  /// The head's arguments. At least one cell.
  Texts cells{};
  /// The updates of an answer, which the WHERE clause keeps consistent.
  std::vector<Slot> slots{};
  /// The FROM and WHERE clauses, after a space.
  std::string clauses{};
};

/// Refuses a rule that is past what the database joins or nests.
Select select_of(const Store& store, Catalog& catalog, const Definition& definition,
                 const Limits& limits);

}  // namespace udl::engines
