// The words that indexes hold, and the pools from which groups take their blocks, so that a row
// costs no allocation and an index is freed all at once.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernel/internal/buffer.hpp"
#include "solver/src/threads/threads.hpp"

namespace udl::datalog {

/// A symbol or a count, as indexes hold it.
using Word = std::uint32_t;
using Words = std::span<const Word>;

inline constexpr std::size_t line_words = cache_line / sizeof(Word);

/// No symbol is this large.
inline constexpr Word no_word = ~Word{0};

/// Hands out blocks whose size in words is a power of two, at least `smallest`. A block may go
/// back to another pool than it came from, if both are destroyed together.
class alignas(cache_line) Pool {
 public:
  static constexpr std::size_t smallest = 4;

  [[nodiscard]] Word* take(std::size_t words);
  void give_back(Word* block, std::size_t words);
  [[nodiscard]] std::size_t bytes() const { return total_ * sizeof(Word); }

 private:
  void add_chunk(std::size_t words);

  /// By the logarithm of the size. A free block starts with the address of the next.
  std::array<Word*, 32> free_{};
  std::span<Word> unused_;
  std::size_t total_ = 0;
  std::vector<Buffer<Word>> chunks_;
};

}  // namespace udl::datalog
