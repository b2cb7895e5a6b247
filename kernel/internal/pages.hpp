// The heap for rows and symbols. Page faults can cost more than the work on them, so all but small
// blocks lie in huge pages. Any thread may take or free a block.
#pragma once

#include <bit>
#include <cstddef>
#include <memory_resource>

#include "udl/kernel/allocator.hpp"

namespace udl {

// AddressSanitizer watches the bounds and lifetimes of the ordinary heap's blocks only. Clang and
// g++ each have their own way to tell of it.
#ifdef __has_feature
inline constexpr bool uses_pages = __has_feature(address_sanitizer) == 0;
#elif defined(__SANITIZE_ADDRESS__)
inline constexpr bool uses_pages = false;
#else
inline constexpr bool uses_pages = true;
#endif

inline constexpr std::size_t small_page = std::size_t{4} << 10U;
inline constexpr std::size_t huge_page = std::size_t{2} << 20U;

/// How many bytes a request for this many really takes.
constexpr std::size_t block_size(std::size_t bytes) {
  if (!uses_pages || bytes < small_page) {
    return bytes;
  }
  return bytes < huge_page ? std::bit_ceil(bytes) : (bytes + huge_page - 1) / huge_page * huge_page;
}

using detail::allocate_bytes;
using detail::free_bytes;

/// The same heap, for the standard arenas.
std::pmr::memory_resource* page_resource();

}  // namespace udl
