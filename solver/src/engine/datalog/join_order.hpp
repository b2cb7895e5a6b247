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

/// Indexes into `rule.positive`, starting with `first` if it is given. No relation is empty.
/// The values of `carried`, which may be `anything`, reach the head a set at a time.
std::vector<std::size_t> join_order(const Rule& rule, std::span<StoredRelation> relations,
                                    std::optional<std::size_t> first, Register carried);

}  // namespace udl::datalog
