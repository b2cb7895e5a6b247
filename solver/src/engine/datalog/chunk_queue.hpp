// Hands out the numbers below a count to threads, a chunk at a time, with work stealing: each
// thread has a range of its own, and takes from the others' only after that. Slices are listed
// shard by shard, so a thread mostly reads the groups that it merged, which its cache still holds.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>

#include "solver/src/engine/datalog/index.hpp"
#include "solver/src/threads/threads.hpp"
#include "solver/src/tuning.hpp"

namespace udl::datalog {

struct Chunk {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] bool empty() const { return begin >= end; }
};

class ChunkQueue {
 public:
  ChunkQueue(std::size_t count, std::size_t largest_chunk, std::size_t threads)
      : threads_(threads),
        chunk_size_(std::clamp<std::size_t>(count / tuning::fewest_chunks, 1, largest_chunk)) {
    for (std::size_t thread = 0; thread < threads; ++thread) {
      ranges_[thread] = {count * thread / threads, count * (thread + 1) / threads};
    }
  }

  [[nodiscard]] Chunk next(std::size_t thread) {
    for (std::size_t tried = 0; tried < threads_; ++tried) {
      Range& range = ranges_[thread];
      const std::atomic_ref next(range.next);
      if (next.load(std::memory_order_relaxed) < range.end) {
        const std::size_t begin = next.fetch_add(chunk_size_, std::memory_order_relaxed);
        if (begin < range.end) {
          return {begin, std::min(begin + chunk_size_, range.end)};
        }
      }
      thread = thread + 1 == threads_ ? 0 : thread + 1;
    }
    return {};
  }

 private:
  struct alignas(cache_line) Range {
    std::size_t next;
    std::size_t end;
  };

  std::size_t threads_;
  std::size_t chunk_size_;
  std::array<Range, most_shards> ranges_;
};

}  // namespace udl::datalog
