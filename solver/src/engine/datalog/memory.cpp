#include "solver/src/engine/datalog/memory.hpp"

#include <sys/mman.h>

#include <bit>
#include <new>

namespace udl::datalog {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20U;

constexpr std::size_t whole_pages(std::size_t bytes) {
  return (bytes + huge_page - 1) / huge_page * huge_page;
}

std::size_t distance_to_page(const std::byte* address) {
  const auto number = std::bit_cast<std::uintptr_t>(address);
  return whole_pages(number) - number;
}

// Advice only: where the system refuses it, ordinary pages serve.
void ask_for_huge_pages([[maybe_unused]] std::span<std::byte> pages) {
#ifdef MADV_HUGEPAGE
  madvise(pages.data(), pages.size(), MADV_HUGEPAGE);
#endif
}

}  // namespace

void* allocate_bytes(std::size_t bytes) {
  if (bytes < huge_page) {
    return ::operator new(bytes);
  }
  const std::size_t size = whole_pages(bytes);
  void* mapped =
      mmap(nullptr, size + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) {
    throw std::bad_alloc();
  }
  const std::size_t before = distance_to_page(static_cast<std::byte*>(mapped));
  std::byte* block = static_cast<std::byte*>(mapped) + before;
  if (before > 0) {
    munmap(mapped, before);
  }
  munmap(block + size, huge_page - before);
  ask_for_huge_pages({block, size});
  return block;
}

void free_bytes(void* block, std::size_t bytes) noexcept {
  if (bytes < huge_page) {
    ::operator delete(block);
  } else {
    munmap(block, whole_pages(bytes));
  }
}

void populate(std::span<std::byte> block, std::size_t part, std::size_t parts) {
  if (block.size() < 2 * huge_page) {
    return;
  }
  block = block.subspan(distance_to_page(block.data()));
  const std::size_t pages = block.size() / huge_page;
  const std::size_t first = pages * part / parts;
  const auto share =
      block.subspan(first * huge_page, (pages * (part + 1) / parts - first) * huge_page);
  ask_for_huge_pages(share);
#ifdef MADV_POPULATE_WRITE
  madvise(share.data(), share.size(), MADV_POPULATE_WRITE);
#endif
}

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
