#include "solver/src/engine/datalog/chunk_queue.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace udl::datalog::test {
namespace {

TEST(ChunkQueue, GivesEachNumberOnceEvenIfOnlySomeThreadsAsk) {
  for (const std::size_t count : {0, 1, 2, 63, 1000, 10'007}) {
    for (const std::size_t threads : {std::size_t{1}, std::size_t{3}, most_shards}) {
      ChunkQueue chunks(count, 50, threads);
      std::vector<int> dealt(count);
      for (std::size_t turn = 0; turn <= count; ++turn) {
        const Chunk chunk = chunks.next(turn % 2 * (threads - 1));
        ASSERT_LE(chunk.end - chunk.begin, 50);
        for (std::size_t number = chunk.begin; number < chunk.end; ++number) {
          ++dealt.at(number);
        }
      }
      EXPECT_EQ(dealt, std::vector(count, 1)) << count << " among " << threads;
    }
  }
}

TEST(ChunkQueue, StartsEachThreadInItsOwnRange) {
  ChunkQueue chunks(900, 10, 3);
  EXPECT_EQ(chunks.next(2).begin, 600);
  EXPECT_EQ(chunks.next(0).begin, 0);
  EXPECT_EQ(chunks.next(2).begin, 610);
}

}  // namespace
}  // namespace udl::datalog::test
