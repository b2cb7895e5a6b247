// Not for users: the storage behind Rows.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace udl::detail {

void* allocate_bytes(std::size_t bytes);
void free_bytes(void* block, std::size_t bytes) noexcept;

/// Takes huge pages for many plain values, and does not clear the values that `resize` adds.
template <typename T>
struct BulkAllocator {
  using value_type = T;

  BulkAllocator() = default;
  template <typename Other>
  // NOLINTNEXTLINE(google-explicit-constructor): containers convert it to their own types
  BulkAllocator(BulkAllocator<Other> /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_bytes(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { free_bytes(block, count * sizeof(T)); }
  template <typename Value>
  void construct(Value* place) {
    ::new (static_cast<void*>(place)) Value;
  }
  bool operator==(const BulkAllocator&) const = default;
};

template <typename T>
using BulkVector = std::vector<T, BulkAllocator<T>>;

}  // namespace udl::detail
