// Threads put a long listing into words while the calling thread writes what is ready.
#pragma once

#include <cstddef>
#include <string>

#include "solver/src/threads/callback.hpp"
#include "udl/solver/listing.hpp"

namespace udl {

/// Appends the text of the items from `begin` up to `end`. Several threads may call it at once.
using ListItems = Callback<void(std::size_t begin, std::size_t end, std::string& text)>;

/// Writes the text of the items below `count`.
void write_in_order(std::size_t count, ListItems list, const Output& output);

}  // namespace udl
