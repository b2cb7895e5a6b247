// Plans generic join (Ngo, Ré and Rudra, "Skew Strikes Back", 2013). After a first atom, it binds
// one variable at a time, to the values that all the atoms with that variable allow. If each such
// intersection costs only its smallest set, the join stays within the AGM bound: the largest result
// that relations of those sizes can have.
#pragma once

#include <cstddef>
#include <span>

#include "solver/src/engine/datalog/rule.hpp"

namespace udl::datalog {

/// Whether the positive atoms have no join tree.
bool is_cyclic(const Rule& rule);

/// The variables that several atoms share and the first lacks, as this order of atoms meets them.
/// Of two that are equally good, `carried` comes later.
Registers variable_order(const Rule& rule, std::span<const std::size_t> atoms, Register carried);

}  // namespace udl::datalog
