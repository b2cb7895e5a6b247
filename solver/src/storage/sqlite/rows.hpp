// Finding facts in a user's table, and changing a plain one.
#pragma once

#include <cstdint>
#include <string>

#include "solver/src/storage/sqlite/cells.hpp"

namespace udl::sqlite {

/// `FROM ... WHERE ...` for the rows that read as one of the facts. It holds until the next call.
std::string rows_matching(const Cells& cells, const Table& table, const Rows& facts);

enum class Change : std::uint8_t { Insert, Delete };

/// For a plain table or one without arguments. Returns the rows that made a difference.
Rows change_plain_table(const Cells& cells, const Table& table, Change change, const Rows& rows);

}  // namespace udl::sqlite
