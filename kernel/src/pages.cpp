#include "kernel/internal/pages.hpp"

#include <boost/intrusive/set.hpp>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <mutex>
#include <new>
#include <span>
#include <utility>

namespace udl {
namespace {

constexpr bool is_in_pages(std::size_t bytes) { return uses_pages && bytes >= small_page; }

std::uintptr_t number_of(const void* address) { return std::bit_cast<std::uintptr_t>(address); }

std::byte* map_anywhere(std::size_t size) {
  void* mapped = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) {
    throw std::bad_alloc();
  }
  return static_cast<std::byte*>(mapped);
}

std::byte* map_pages(std::size_t size) {
  std::byte* block = map_anywhere(size);
  if (number_of(block) % huge_page != 0) {
    munmap(block, size);
    std::byte* const mapped = map_anywhere(size + huge_page);
    const std::size_t before = huge_page - number_of(mapped) % huge_page;
    block = mapped + before;
    munmap(mapped, before);
    if (before < huge_page) {
      munmap(block + size, huge_page - before);
    }
  }
#ifdef MADV_HUGEPAGE
  // Advice only: where the system refuses it, ordinary pages serve.
  madvise(block, size, MADV_HUGEPAGE);
#endif
  return block;
}

/// Mapping waits for other threads' page faults, so it is done rarely unless addresses are scarce.
std::span<std::byte> map_several_pages() {
  constexpr std::size_t several = 16 * huge_page;
  try {
    return {map_pages(several), several};
  } catch (const std::bad_alloc&) {
    return {map_pages(huge_page), huge_page};
  }
}

/// A buddy allocator: cuts huge pages in halves, and joins two halves again when both are free.
class PageCutter {
 public:
  /// The size is a power of two, from a small page to a huge one.
  std::byte* take(std::size_t size) {
    std::unique_lock lock(mutex_);
    std::size_t found = size;
    while (found <= huge_page && free_of(found).empty()) {
      found *= 2;
    }
    std::byte* block = nullptr;
    if (found <= huge_page) {
      block = reinterpret_cast<std::byte*>(&*free_of(found).begin());
      free_of(found).erase(free_of(found).begin());
    } else {
      found = huge_page;
      if (untouched_.empty()) {
        untouched_ = map_several_pages();
      }
      block = std::exchange(untouched_, untouched_.subspan(huge_page)).data();
      lock.unlock();
      // The first write clears the page, which other threads need not wait for.
      *block = {};
      lock.lock();
    }
    while ((found /= 2) >= size) {
      free_of(found).insert(*new (block + found) FreeBlock);
    }
    return block;
  }

  void give_back(std::byte* block, std::size_t size) {
    std::unique_lock lock(mutex_);
    for (; size < huge_page; size *= 2) {
      std::byte* const buddy = (number_of(block) & size) != 0 ? block - size : block + size;
      if (free_of(size).erase(number_of(buddy)) == 0) {
        break;
      }
      block = std::min(block, buddy);
    }
    if (size < huge_page || free_of(size).size() < spare_pages) {
      free_of(size).insert(*new (block) FreeBlock);
    } else {
      lock.unlock();
      munmap(block, huge_page);
    }
  }

  /// Returns the spare pages to the system, neighbours together, since each call stops all threads.
  void trim() {
    const std::scoped_lock lock(mutex_);
    FreeBlocks& pages = free_of(huge_page);
    while (!pages.empty()) {
      void* const start = &*pages.begin();
      std::size_t size = 0;
      while (pages.erase(number_of(start) + size) > 0) {
        size += huge_page;
      }
      munmap(start, size);
    }
  }

 private:
  /// Any more free pages go back to the system at once.
  static constexpr std::size_t spare_pages = 16;

  struct FreeBlock : boost::intrusive::set_base_hook<
                         boost::intrusive::link_mode<boost::intrusive::normal_link>> {};
  struct Address {
    using type = std::uintptr_t;
    type operator()(const FreeBlock& block) const { return number_of(&block); }
  };
  using FreeBlocks = boost::intrusive::set<FreeBlock, boost::intrusive::key_of_value<Address>>;

  FreeBlocks& free_of(std::size_t size) { return free_[std::bit_width(size / small_page) - 1]; }

  std::mutex mutex_;
  std::span<std::byte> untouched_;
  std::array<FreeBlocks, std::bit_width(huge_page / small_page)> free_;
};

class PageResource final : public std::pmr::memory_resource {
  void* do_allocate(std::size_t bytes, std::size_t /*alignment*/) override {
    return allocate_bytes(bytes);
  }
  void do_deallocate(void* block, std::size_t bytes, std::size_t /*alignment*/) override {
    free_bytes(block, bytes);
  }
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }
};

/// Never destroyed, because a static Store or Database may outlive it.
template <typename T>
T& lasting() {
  static T& only = *new T;
  return only;
}

}  // namespace

std::pmr::memory_resource* page_resource() { return &lasting<PageResource>(); }

void* detail::allocate_bytes(std::size_t bytes) {
  if (!is_in_pages(bytes)) {
    return ::operator new(bytes);
  }
  if (bytes <= huge_page) {
    return lasting<PageCutter>().take(block_size(bytes));
  }
  // Spare pages cannot serve this block, so they must not add to the peak.
  lasting<PageCutter>().trim();
  return map_pages(block_size(bytes));
}

void detail::free_bytes(void* block, std::size_t bytes) noexcept {
  if (!is_in_pages(bytes)) {
    ::operator delete(block);
  } else if (bytes <= huge_page) {
    lasting<PageCutter>().give_back(static_cast<std::byte*>(block), block_size(bytes));
  } else {
    munmap(block, block_size(bytes));
  }
}

}  // namespace udl
