#include "kernel/src/buffer.hpp"

#include <sys/mman.h>

#include <bit>
#include <cstdint>
#include <new>

namespace udl {
namespace {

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

void populate(void* start, std::size_t bytes, std::size_t part, std::size_t parts) {
  std::span block(static_cast<std::byte*>(start), bytes);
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

}  // namespace udl
