#include "solver/src/engine/datalog/directory.hpp"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {

Word Directory::add(const Word* key, std::uint64_t code) {
  // Blocks come in powers of two, so doubling from another width would leave part of each unused.
  if (keys_.size() + width_ > keys_.capacity()) {
    keys_.reserve(std::bit_ceil(keys_.size() + width_));
  }
  Word* copy = keys_.extend(width_);
  for (std::size_t column = 0; column < width_; ++column) {
    copy[column] = key[column];
  }
  const Word number = size_++;
  const bool fits = direct_ ? width_ <= 1 && (code >> ignored_bits_) < slots_.size()
                            : std::size_t{2} * size_ <= slots_.size();
  if (fits) {
    place(number, code);
  } else {
    rebuild();
  }
  return number;
}

void Directory::place(Word number, std::uint64_t code) {
  if (direct_) {
    slots_[code >> ignored_bits_] = number;
    return;
  }
  Hash hash = hash_of(code);
  while (slots_[hash.slot] != no_word) {
    hash.slot = (hash.slot + 1) & mask();
  }
  slots_[hash.slot] = hash.tag | number;
}

void Directory::erase(Word number) {
  const Word last = size_ - 1;
  clear_slot_of(number);
  if (number != last) {
    clear_slot_of(last);
    std::copy_n(key(last), width_, keys_.data() + number * width_);
    place(number, code_of(key(number), width_));
  }
  size_ = last;
  keys_.resize(size_ * width_);
}

// The keys behind the gap are placed again, since a search ends there.
void Directory::clear_slot_of(Word number) {
  const std::uint64_t code = code_of(key(number), width_);
  if (direct_) {
    slots_[code >> ignored_bits_] = no_word;
    return;
  }
  Word slot = hash_of(code).slot;
  while ((slots_[slot] & mask()) != number) {
    slot = (slot + 1) & mask();
  }
  slots_[slot] = no_word;
  for (slot = (slot + 1) & mask(); slots_[slot] != no_word; slot = (slot + 1) & mask()) {
    const Word moved = std::exchange(slots_[slot], no_word) & mask();
    place(moved, code_of(key(moved), width_));
  }
}

void Directory::rebuild() {
  constexpr std::size_t fewest_slots = 16;
  const Word largest = width_ == 1 ? *std::max_element(keys_.begin(), keys_.end()) : 0;
  const std::size_t range = std::size_t{largest >> ignored_bits_} + 1;
  direct_ = width_ <= 1 && range <= tuning::direct_slots_per_key * size_;
  const std::size_t slots = std::bit_ceil(direct_ ? range : std::size_t{2} * size_ + 1);
  if (slots > no_word) {
    throw std::bad_alloc();
  }
  slots_.assign(std::max(slots, fewest_slots), no_word);
  for (Word number = 0; number < size_; ++number) {
    place(number, code_of(key(number), width_));
  }
}

}  // namespace udl::datalog
