// The kernel can sort rows in parallel, but has no threads of its own.
#pragma once

#include <cstddef>

#include "kernel/internal/row_order.hpp"
#include "udl/kernel/limits.hpp"

namespace udl {

/// As many of the threads as so many rows repay. Between the steps of a long sort, they check the
/// time.
Workers sorting_workers(std::size_t rows, std::size_t threads, const Limits& limits);

}  // namespace udl
