#include "kernel/internal/pages.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <random>
#include <span>
#include <thread>
#include <vector>

#include "tests/support/scale.hpp"

namespace udl {
namespace {

/// Marks both ends of each small page of a block, which another block that overlaps it would spoil.
class MarkedBlock {
 public:
  MarkedBlock(std::size_t size, char mark)
      : bytes_(static_cast<char*>(allocate_bytes(size)), size), mark_(mark) {
    for_each_mark([&](char& byte) { byte = mark_; });
  }
  MarkedBlock(const MarkedBlock&) = delete;
  MarkedBlock& operator=(const MarkedBlock&) = delete;
  ~MarkedBlock() {
    std::size_t spoilt = 0;
    for_each_mark([&](const char& byte) { spoilt += byte != mark_ ? 1 : 0; });
    EXPECT_EQ(spoilt, 0) << "in a block of " << bytes_.size();
    free_bytes(bytes_.data(), bytes_.size());
  }

 private:
  template <typename Visit>
  void for_each_mark(const Visit& visit) {
    for (std::size_t at = 0; at < bytes_.size(); at += small_page) {
      visit(bytes_[at]);
      visit(bytes_[std::min(at + small_page, bytes_.size()) - 1]);
    }
  }

  std::span<char> bytes_;
  char mark_;
};

using MarkedBlocks = std::vector<std::unique_ptr<MarkedBlock>>;

/// Sizes are at and beside each power of two, up to two huge pages.
void replace_at_random(MarkedBlocks& blocks, unsigned seed) {
  std::mt19937 random(seed);
  for (std::size_t step = 0; step < test::scaled(5000); ++step) {
    const std::size_t size = (std::size_t{2048} << (random() % 12)) + random() % 3 - 1;
    blocks[random() % blocks.size()] = std::make_unique<MarkedBlock>(size, random());
  }
}

TEST(Pages, BlocksStayApartWhicheverThreadTakesOrFreesThem) {
  MarkedBlocks first(40);
  MarkedBlocks second(40);
  for (unsigned turn = 0; turn < 2; ++turn) {
    std::jthread other([&] { replace_at_random(first, turn); });
    replace_at_random(second, 10 + turn);
    other.join();
    first.swap(second);
  }
}

std::size_t resident_bytes() {
  std::size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

TEST(Pages, FreedPiecesJoinAndGoBackToTheSystem) {
  if (!uses_pages) {
    GTEST_SKIP() << "AddressSanitizer's heap holds on to what is freed";
  }
  constexpr std::size_t total = 100 * huge_page;
  constexpr std::size_t piece = 16 * small_page;
  MarkedBlocks blocks(total / piece);
  std::ranges::generate(blocks, [&] { return std::make_unique<MarkedBlock>(piece, 1); });
  const std::size_t while_held = resident_bytes();
  std::ranges::shuffle(blocks, std::mt19937(1));
  blocks.clear();
  EXPECT_LT(resident_bytes() + total / 2, while_held);
}

}  // namespace
}  // namespace udl
