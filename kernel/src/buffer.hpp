// Memory for millions of rows or symbols. Page faults can cost more than the work on them, so large
// blocks ask for huge pages, and nothing is cleared needlessly.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace udl {

inline constexpr std::size_t huge_page = std::size_t{2} << 20U;

/// A prefetch. Without the empty statement, GCC drops a function that does nothing else.
inline void fetch_soon(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

void* allocate_bytes(std::size_t bytes);
void free_bytes(void* block, std::size_t bytes) noexcept;

/// Has the system back one of `parts` shares of a large block now, with huge pages if it can.
void populate(void* start, std::size_t bytes, std::size_t part = 0, std::size_t parts = 1);

/// `reserve` for a string or vector that will be filled.
template <typename Container>
void reserve_pages(Container& container, std::size_t size) {
  container.reserve(size);
  populate(container.data(), size * sizeof(*container.data()));
}

/// A vector of plain values that leaves new elements uninitialised.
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
    larger.capacity_ = std::max({needed, 2 * capacity_, std::size_t{16}});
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
