// Memory for rows. Page faults cost more than most joins, so large blocks ask for huge pages,
// nothing is cleared needlessly, and the small blocks of a table are freed all at once.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace udl::datalog {

/// A symbol or a count, as tables hold it.
using Word = std::uint32_t;
using Words = std::span<const Word>;

/// No symbol is this large.
inline constexpr Word no_word = ~Word{0};

/// What two threads write is kept this far apart.
inline constexpr std::size_t cache_line = 64;

inline void prefetch(const void* address) { __builtin_prefetch(address); }

void* allocate_bytes(std::size_t bytes);
void free_bytes(void* block, std::size_t bytes) noexcept;

/// Has the system back a block from another allocator now, with huge pages if it can.
void populate(std::span<std::byte> block, std::size_t part, std::size_t parts);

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

/// Hands out blocks whose size in words is a power of two, at least `smallest`. A block may go
/// back to another pool than it came from, if both are destroyed together.
class alignas(cache_line) Pool {
 public:
  static constexpr std::size_t smallest = 4;

  [[nodiscard]] Word* take(std::size_t words);
  void give_back(Word* block, std::size_t words);

 private:
  void add_chunk(std::size_t words);

  /// By the logarithm of the size. A free block starts with the address of the next.
  std::array<Word*, 32> free_{};
  std::span<Word> unused_;
  std::size_t total_ = 0;
  std::vector<Buffer<Word>> chunks_;
};

}  // namespace udl::datalog
