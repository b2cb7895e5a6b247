// Arrays for millions of rows or symbols, in which nothing is cleared needlessly.
#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "kernel/internal/pages.hpp"

namespace udl {

/// A prefetch. Without the empty statement, GCC drops a function that does nothing else.
inline void fetch_soon(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

/// A vector of plain values that leaves new elements uninitialised. Unlike detail::BulkVector, it
/// cannot be copied by mistake, fills the whole block that it gets, and extends in an inner loop.
template <typename T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(const Buffer&) = delete;
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() {
    if (data_ != nullptr) {
      free_bytes(data_, capacity_ * sizeof(T));
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] T* begin() { return data_; }
  [[nodiscard]] T* end() { return data_ + size_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) { return data_[index]; }
  const T& operator[](std::size_t index) const { return data_[index]; }

  /// Adds `count` elements, and returns the first for the caller to write.
  T* extend(std::size_t count) {
    if (size_ + count > capacity_) [[unlikely]] {
      grow(size_ + count);
    }
    return data_ + std::exchange(size_, size_ + count);
  }
  void push_back(const T& value) { *extend(1) = value; }
  void assign(std::size_t count, const T& value) {
    clear();
    std::fill_n(extend(count), count, value);
  }
  void truncate(std::size_t size) { size_ = size; }
  void clear() { size_ = 0; }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  [[gnu::noinline]] void grow(std::size_t needed) {
    Buffer larger;
    const std::size_t wanted = std::max({needed, 2 * capacity_, std::size_t{16}});
    larger.capacity_ = block_size(wanted * sizeof(T)) / sizeof(T);
    larger.data_ = static_cast<T*>(allocate_bytes(larger.capacity_ * sizeof(T)));
    larger.size_ = size_;
    std::copy_n(data_, size_, larger.data_);
    swap(larger);
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace udl
