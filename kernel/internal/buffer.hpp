// Arrays for millions of rows or symbols, in which nothing is cleared needlessly.
#pragma once

#include <cstddef>

#include "kernel/internal/pages.hpp"

namespace udl {

/// A prefetch. Without the empty statement, GCC drops a function that does nothing else.
inline void fetch_soon(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

/// A vector of plain values on the heap for rows, which leaves new elements uninitialised.
template <typename T>
struct Buffer : detail::BulkVector<T> {
  /// Adds `count` elements, and returns the first for the caller to write.
  T* extend(std::size_t count) {
    const std::size_t before = this->size();
    this->resize(before + count);
    return this->data() + before;
  }
};

}  // namespace udl
