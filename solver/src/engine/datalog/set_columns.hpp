// Chooses which column the sets of each relation hold: one that its rules pass on unchanged, so
// that they can move whole sets. That makes left and right recursion the same work.
#pragma once

#include <cstddef>
#include <span>

#include "solver/src/engine/datalog/rule.hpp"
#include "solver/src/engine/datalog/stored_relation.hpp"

namespace udl::datalog {

/// `rules` are those for the relation, and `component_of` has the component of each relation.
std::size_t choose_set_column(std::size_t relation, std::span<const Rule* const> rules,
                              std::span<const StoredRelation> relations,
                              std::span<const std::size_t> component_of);

}  // namespace udl::datalog
