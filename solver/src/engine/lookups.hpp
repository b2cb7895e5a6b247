// Facts that stay in a database. A table that is called with some arguments bound gets a version,
// as a predicate with rules does, and the rows that its magic relation asks for are looked up:
//
//   magic_e_bf(Y) :- path_bf(X, Y).
//   e_bf(X, Y) :- magic_e_bf(X).  % lookup
//   path_bf(X, Z) :- path_bf(X, Y), e_bf(Y, Z).
#pragma once

#include <cstddef>
#include <span>

#include "solver/src/engine/facts.hpp"

namespace udl::engine {

struct Plan;

/// The first `length` arguments of an index.
struct IndexPrefix {
  std::size_t index = 0;
  std::size_t length = 0;
};

/// The one that serves a call best. Its length is 0 if none does.
IndexPrefix best_prefix(std::span<const TableIndex> indexes, const Adornment& bound);
/// Its arguments.
Adornment key_for(std::span<const TableIndex> indexes, const Adornment& bound);

/// Tells the facts of the tables that the plan reads whole only for want of an index.
void report_missing_indexes(Facts& facts, const Plan& plan);

/// Connects the plan's lookups with the facts, for one evaluation.
void supply_lookups(Facts& facts, Plan& plan);

}  // namespace udl::engine
