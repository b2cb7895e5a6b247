// The values that one key of an index has. They stay in the order in which they came, so what is
// new is a suffix, and semi-naive evaluation needs no second copy of it.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "solver/src/engine/datalog/memory.hpp"

namespace udl::datalog {

/// A set of values as bits: bit `b` of `words[w]` stands for `32 * (first + w) + b`.
/// The number of words is even.
struct Bits {
  static constexpr Word per_word = 32;

  Word first = 0;
  Words words{};
};

/// Either a set, filled by `insert`, or a list, filled by `append`. Two values fit in place; a few
/// more are searched in a row; a larger set also has a bitmap if it is dense, or else a hash table.
/// Its blocks belong to the pools of its index.
class Group {
 public:
  [[nodiscard]] Word size() const { return size_; }
  [[nodiscard]] const Word* data() const {
    if (size_ <= in_place) {
      return few_.data();
    }
    return size_ <= searched ? several_ : large_->values;
  }
  [[nodiscard]] Words values() const { return {data(), size_}; }
  /// No words unless the set has a bitmap.
  [[nodiscard]] Bits bits() const {
    if (size_ <= searched || !large_->dense) {
      return {};
    }
    return {large_->first, {large_->filter, large_->filter_size}};
  }

  [[nodiscard]] bool contains(Word value) const {
    return size_ <= searched ? search(value) : large_->contains(value);
  }
  /// Copies the values that the set has, or else those that it lacks. Returns the end of the copy,
  /// which may start where the values do.
  Word* select(Words values, bool present, Word* out) const;
  /// Copies four words at a time, so it may write `overrun` more than the size.
  Word* copy_to(Word* out) const {
    const auto* from = size_ <= in_place ? reinterpret_cast<const Word*>(this) : data();
    const Word size = size_;
    for (Word at = 0; at < size; at += 4) {
      std::memcpy(out + at, from + at, 4 * sizeof(Word));
    }
    return out + size;
  }
  static constexpr std::size_t overrun = 3;
  void prefetch_values() const {
    const void* self = this;
    fetch_soon(size_ <= in_place ? self : several_);
  }

  void insert(Words values, Pool& pool);
  /// For values among which none is repeated.
  void insert_distinct(Words values, Pool& pool);
  void insert(Bits bits, Pool& pool);
  void append(Words values, Pool& pool);
  /// Removes a value that the set has, or a row of several that the list has. The last one takes
  /// its place. Returns how many words were searched.
  std::size_t erase(Words row, Pool& pool);

  /// How many of the values have been given to the clauses that read them.
  [[nodiscard]] Word seen() const { return seen_; }
  void mark_seen() { seen_ = size_; }

 private:
  static constexpr Word in_place = 2;
  static constexpr Word searched = 32;

  struct Large {
    Word* values;
    /// The bitmap or the hash table. A list has none.
    Word* filter;
    Word capacity;
    Word filter_size;
    /// As in Bits.
    Word first;
    bool dense;

    void build_filter(Word size, Pool& pool);
    void remove_from_filter(Word value) const;
    /// Where the hash table has the value, or would have it.
    [[nodiscard]] Word slot_of(Word value) const {
      constexpr std::uint64_t golden_ratio = 0x9E3779B1;
      const std::uint64_t hash = static_cast<Word>(value * golden_ratio);
      auto slot = static_cast<Word>((hash * filter_size) >> 32U);
      while (filter[slot] != value && filter[slot] != no_word) {
        slot = (slot + 1) & (filter_size - 1);
      }
      return slot;
    }
    [[nodiscard]] bool contains(Word value) const {
      if (!dense) {
        return filter[slot_of(value)] == value;
      }
      const Word word = value / Bits::per_word - first;
      return word < filter_size && ((filter[word] >> (value % Bits::per_word)) & 1U) != 0;
    }
  };
  static constexpr std::size_t large_words = 8;
  static_assert(sizeof(Large) <= large_words * sizeof(Word));

  /// Compares four at a time: the unused end of a searched block holds `no_word`.
  [[nodiscard]] bool search(Word value) const {
    if (size_ <= in_place) {
      return few_[0] == value || few_[1] == value;
    }
    using Four = Word __attribute__((vector_size(4 * sizeof(Word))));
    Four found{};
    for (Word at = 0; at < size_; at += 4) {
      Four four;
      std::memcpy(&four, several_ + at, sizeof four);
      found |= four == value;
    }
    std::array<std::uint64_t, 2> halves{};
    std::memcpy(halves.data(), &found, sizeof found);
    return (halves[0] | halves[1]) != 0;
  }

  [[nodiscard]] std::size_t capacity() const;
  Word* move_to_block(std::size_t size, Pool& pool);
  void shrink_to_searched(Word size, Pool& pool);
  void add_absent(Word value, Pool& pool);
  Words insert_in_bitmap(Words values);
  Words insert_in_hash_table(Words values);
  Bits unite_with_bitmap(Bits bits);

  union {
    std::array<Word, in_place> few_{no_word, no_word};
    Word* several_;
    Large* large_;
  };
  Word size_ = 0;
  Word seen_ = 0;
};

}  // namespace udl::datalog
