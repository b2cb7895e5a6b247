#include "solver/src/threads/write_in_order.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

#include "solver/src/threads/threads.hpp"

namespace udl {
namespace {

struct alignas(cache_line) ListingBlock {
  std::string text;
  /// Its items that are not in the text yet.
  std::size_t next = 0;
  std::size_t end = 0;

  /// Items can be of any length, so it takes few at first, and stops once the text is long.
  void fill(ListItems list) {
    constexpr std::size_t enough_bytes = std::size_t{1} << 18U;
    constexpr std::size_t longest_step = 128;
    for (std::size_t step = 1; next < end && text.size() < enough_bytes;
         step = std::min(2 * step, longest_step)) {
      const std::size_t stop = std::min(next + step, end);
      list(next, stop, text);
      next = stop;
    }
  }

  void write_all(ListItems list, const Output& output) {
    while (!text.empty() || next < end) {
      output.write(text);
      text.clear();
      if (next < end) {
        output.limits.check_time("the output");
      }
      fill(list);
    }
  }
};

}  // namespace

void write_in_order(std::size_t count, ListItems list, const Output& output) {
  constexpr std::size_t items_per_block = 1024;
  constexpr std::size_t blocks_per_turn = 16;
  const std::size_t blocks = (count + items_per_block - 1) / items_per_block;
  std::vector<ListingBlock> ready(std::min(blocks, blocks_per_turn));
  std::vector<ListingBlock> filling(ready.size());
  const auto write_ready = [&] {
    for (ListingBlock& block : ready) {
      block.write_all(list, output);
    }
  };
  const std::size_t threads =
      blocks > blocks_per_turn ? std::min(output.threads, blocks_per_turn) : 1;
  for (std::size_t first = 0; first < blocks; first += blocks_per_turn) {
    const std::size_t end = std::min(first + blocks_per_turn, blocks);
    std::atomic<std::size_t> next_block = first;
    run_in_parallel(threads, [&](std::size_t thread) {
      if (thread == 0) {
        write_ready();
      }
      for (std::size_t number = next_block++; number < end; number = next_block++) {
        ListingBlock& block = filling[number - first];
        block.next = number * items_per_block;
        block.end = std::min(block.next + items_per_block, count);
        block.fill(list);
      }
    });
    ready.swap(filling);
    if (end < blocks) {
      output.limits.check_time("the output");
    }
  }
  write_ready();
}

}  // namespace udl
