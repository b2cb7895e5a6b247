// Threads put a long listing into words while the calling thread writes what is ready.
#pragma once

#include <cstddef>
#include <string>

#include "solver/src/threads/callback.hpp"

namespace udl::cli {

/// Appends the text of the items from `begin` up to `end`. Several threads may call it at once.
using ListItems = Callback<void(std::size_t begin, std::size_t end, std::string& text)>;

/// Prints the text of the items below `count`.
void print_in_order(std::size_t count, std::size_t threads, ListItems list);

}  // namespace udl::cli
