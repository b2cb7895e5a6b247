// Turns a finished table into the flat rows that callers get.
#pragma once

#include "solver/src/engine/datalog/pipeline.hpp"
#include "solver/src/engine/datalog/table.hpp"
#include "udl/kernel/database.hpp"

namespace udl::datalog {

/// The table has every column, in sets, and at least one row.
Rows flatten(const Table& table, Pipeline& pipeline);

}  // namespace udl::datalog
