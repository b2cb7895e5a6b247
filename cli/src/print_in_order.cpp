#include "cli/src/print_in_order.hpp"

#include <algorithm>
#include <atomic>
#include <vector>

#include "cli/src/console.hpp"
#include "solver/src/threads/team.hpp"

namespace udl::cli {

void print_in_order(std::size_t count, std::size_t threads, ListItems list) {
  constexpr std::size_t items_per_block = 1024;
  constexpr std::size_t blocks_per_turn = 16;
  struct alignas(cache_line) Block {
    std::string text;
  };
  const std::size_t blocks = (count + items_per_block - 1) / items_per_block;
  std::vector<Block> ready(std::min(blocks, blocks_per_turn));
  std::vector<Block> next(ready.size());
  const auto print_ready = [&] {
    for (Block& block : ready) {
      print(block.text);
      block.text.clear();
    }
  };
  Team team(blocks > blocks_per_turn ? std::min(threads, blocks_per_turn) : 1);
  for (std::size_t first = 0; first < blocks; first += blocks_per_turn) {
    const std::size_t end = std::min(first + blocks_per_turn, blocks);
    std::atomic<std::size_t> dealt = first;
    team.run([&](std::size_t member) {
      if (member == 0) {
        print_ready();
      }
      for (std::size_t block = dealt++; block < end; block = dealt++) {
        list(block * items_per_block, std::min((block + 1) * items_per_block, count),
             next[block - first].text);
      }
    });
    ready.swap(next);
  }
  print_ready();
}

}  // namespace udl::cli
