// Turns the order of a join into instructions, and places each test as early as it can go.
#pragma once

#include <span>

#include "solver/src/engine/datalog/join_order.hpp"
#include "solver/src/engine/datalog/loops.hpp"

namespace udl::datalog {

/// The loops are still to be linked. `carried` is as for `join_order`.
Loops write_loops(const Rule& rule, std::span<StoredRelation> relations, const JoinOrder& order,
                  bool has_delta, Register carried);

}  // namespace udl::datalog
