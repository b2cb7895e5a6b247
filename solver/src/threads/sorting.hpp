// The kernel can sort rows in parallel, but has no threads of its own.
#pragma once

#include <cstddef>

#include "kernel/internal/row_order.hpp"

namespace udl {

/// As many of the threads as so many rows repay.
Workers sorting_workers(std::size_t rows, std::size_t threads);

}  // namespace udl
