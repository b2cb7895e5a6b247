// Rows between a table and memory. A constant is its text, whatever type the cell has.
#pragma once

#include "solver/src/storage/catalog.hpp"
#include "udl/kernel/database.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::storage {

/// Throws InputError, naming table and column, for a cell that is no constant of the universe.
Rows read_table(Transaction& transaction, Store& store, const Table& table,
                const Universe& universe);

enum class Change : std::uint8_t { Insert, Delete };

/// Returns those of the rows that made a difference. Throws InputError if the table would not
/// read back with exactly this change, as when an integer column turns `07` into `7`.
Rows change_table(Transaction& transaction, Store& store, const Table& table, Change change,
                  const Rows& rows);

}  // namespace udl::storage
