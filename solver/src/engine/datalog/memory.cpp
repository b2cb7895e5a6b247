#include "solver/src/engine/datalog/memory.hpp"

#include <bit>
#include <cstring>
#include <new>
#include <utility>

namespace udl::datalog {

Word* Pool::take(std::size_t words) {
  const auto rank = static_cast<std::size_t>(std::countr_zero(words));
  if (rank >= free_.size()) {
    throw std::bad_alloc();
  }
  if (Word* block = free_[rank]) {
    std::memcpy(static_cast<void*>(&free_[rank]), block, sizeof(Word*));
    return block;
  }
  if (unused_.size() < words) {
    add_chunk(words);
  }
  return std::exchange(unused_, unused_.subspan(words)).data();
}

void Pool::give_back(Word* block, std::size_t words) {
  Word*& first = free_[static_cast<std::size_t>(std::countr_zero(words))];
  std::memcpy(block, static_cast<const void*>(&first), sizeof(Word*));
  first = block;
}

void Pool::add_chunk(std::size_t words) {
  while (!unused_.empty()) {
    const std::size_t piece = std::bit_floor(unused_.size());
    give_back(unused_.data(), piece);
    unused_ = unused_.subspan(piece);
  }
  constexpr std::size_t first_chunk = 64;
  constexpr std::size_t page = huge_page / sizeof(Word);
  const std::size_t usual = total_ < page / 4 ? std::max(total_, first_chunk) : page;
  const std::size_t size = std::max(words, usual);
  unused_ = {chunks_.emplace_back().extend(size), size};
  total_ += size;
}

}  // namespace udl::datalog
