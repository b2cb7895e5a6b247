// Numbers the keys of an index in the order in which they come.
#pragma once

#include <cstddef>
#include <cstdint>

#include "solver/src/engine/datalog/memory.hpp"

namespace udl::datalog {

/// A key of one word is its own code. Longer keys are hashed.
inline std::uint64_t code_of(const Word* key, std::size_t width) {
  if (width == 1) {
    return key[0];
  }
  std::uint64_t code = 0;
  for (std::size_t column = 0; column < width; ++column) {
    code = (code ^ key[column]) * 0xD6E8FEB86659FD93U;
    code ^= code >> 32U;
  }
  return code;
}

/// An array indexed by the key while keys are single words and dense; otherwise a hash table.
class Directory {
 public:
  /// The lowest `ignored_bits` of a code have chosen this directory among others.
  explicit Directory(std::size_t width = 0, unsigned ignored_bits = 0)
      : width_(width), ignored_bits_(ignored_bits) {}

  [[nodiscard]] Word size() const { return size_; }
  [[nodiscard]] const Word* key(Word number) const { return keys_.data() + number * width_; }

  /// The key's number, or `no_word`.
  [[nodiscard]] Word find(const Word* key, std::uint64_t code) const {
    if (direct_) {
      return at_direct_slot(code);
    }
    return probe(code, [&](Word number) { return has_key(number, key); });
  }
  /// Gives the next number to a key that has none.
  Word add(const Word* key, std::uint64_t code);
  /// Removes a key, whose number goes to the last one.
  void erase(Word number);
  [[nodiscard]] std::size_t bytes() const {
    return (slots_.capacity() + keys_.capacity()) * sizeof(Word);
  }

  void prefetch_slot(std::uint64_t code) const {
    const std::uint64_t slot = direct_ ? code >> ignored_bits_ : hash_of(code).slot;
    if (slot < slots_.size()) {
      fetch_soon(slots_.data() + slot);
    }
  }

  /// The number that a key with this code probably has, or `no_word`. Prefetches that key.
  [[nodiscard]] Word guess(std::uint64_t code) const {
    if (direct_) {
      return at_direct_slot(code);
    }
    return probe(code, [&](Word number) {
      fetch_soon(key(number));
      return true;
    });
  }

 private:
  /// The bits of a slot that a number does not need hold a tag, which spares most comparisons.
  struct Hash {
    Word slot;
    Word tag;
  };

  [[nodiscard]] Word mask() const { return static_cast<Word>(slots_.size() - 1); }
  [[nodiscard]] Word at_direct_slot(std::uint64_t code) const {
    const std::uint64_t slot = code >> ignored_bits_;
    return slot < slots_.size() ? slots_[slot] : no_word;
  }
  [[nodiscard]] Hash hash_of(std::uint64_t code) const {
    const std::uint64_t mixed = (code >> ignored_bits_) * 0x9E3779B97F4A7C15U;
    return {static_cast<Word>(((mixed >> 32U) * slots_.size()) >> 32U),
            static_cast<Word>(mixed) & ~mask()};
  }
  template <typename Accept>
  [[nodiscard]] Word probe(std::uint64_t code, const Accept& accept) const {
    const Hash hash = hash_of(code);
    for (Word slot = hash.slot; slots_[slot] != no_word; slot = (slot + 1) & mask()) {
      const Word number = slots_[slot] ^ hash.tag;
      if (number <= mask() && accept(number)) {
        return number;
      }
    }
    return no_word;
  }
  [[nodiscard]] bool has_key(Word number, const Word* other) const {
    const Word* own = key(number);
    for (std::size_t column = 0; column < width_; ++column) {
      if (own[column] != other[column]) {
        return false;
      }
    }
    return true;
  }
  void place(Word number, std::uint64_t code);
  void clear_slot_of(Word number);
  void rebuild();

  Buffer<Word> slots_;
  Buffer<Word> keys_;
  std::size_t width_;
  unsigned ignored_bits_;
  Word size_ = 0;
  bool direct_ = true;
};

}  // namespace udl::datalog
