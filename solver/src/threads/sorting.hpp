// The kernel sorts rows in parts, but has no threads of its own to run them on.
#pragma once

#include <cstddef>

#include "kernel/internal/row_order.hpp"

namespace udl {

/// As many parts as so many rows repay, and a team that runs them.
Parts parts_for_sorting(std::size_t rows, std::size_t threads);

}  // namespace udl
