// Chooses the order of a rule's positive atoms from the data, by a beam search over estimated
// costs.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/engine/datalog/rule.hpp"
#include "solver/src/engine/datalog/stored_relation.hpp"

namespace udl::datalog {

struct JoinOrder {
  /// Positions in `rule.positive`.
  std::vector<std::size_t> atoms{};
  /// Whether the join goes through the head's variables as soon as they are all known. The rest of
  /// the body is then a test of one row, which can stop at its first witness.
  bool binds_head_first = false;
  /// For a generic join, the variables that it binds after the first atom.
  Registers variables{};
};

/// Both start with the atom `first` if it is given.
JoinOrder written_order(const Rule& rule, std::optional<std::size_t> first);
/// No relation is empty. The values of `carried`, which may be `anything`, reach the head a set at
/// a time unless the head is bound first.
JoinOrder join_order(const Rule& rule, std::span<StoredRelation> relations,
                     std::optional<std::size_t> first, Register carried);

}  // namespace udl::datalog
