// Deals out the numbers below a count to the members of a team, a run at a time. Each member has
// a stretch of its own, and helps with the others' only after that. Slices are listed shard by
// shard, so a member mostly reads the groups that it merged, which its cache still holds.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>

#include "solver/src/engine/datalog/table.hpp"
#include "solver/src/threads/team.hpp"

namespace udl::datalog {

class Dealer {
 public:
  struct Run {
    std::size_t begin = 0;
    std::size_t end = 0;

    [[nodiscard]] bool empty() const { return begin >= end; }
  };

  Dealer(std::size_t count, std::size_t longest_run, std::size_t members)
      : members_(members), run_(std::clamp<std::size_t>(count / fewest_runs, 1, longest_run)) {
    for (std::size_t member = 0; member < members; ++member) {
      stretches_[member] = {count * member / members, count * (member + 1) / members};
    }
  }

  [[nodiscard]] Run next(std::size_t member) {
    for (std::size_t tried = 0; tried < members_; ++tried) {
      Stretch& stretch = stretches_[member];
      const std::atomic_ref next(stretch.next);
      if (next.load(std::memory_order_relaxed) < stretch.end) {
        const std::size_t begin = next.fetch_add(run_, std::memory_order_relaxed);
        if (begin < stretch.end) {
          return {begin, std::min(begin + run_, stretch.end)};
        }
      }
      member = member + 1 == members_ ? 0 : member + 1;
    }
    return {};
  }

 private:
  static constexpr std::size_t fewest_runs = 64;

  struct alignas(cache_line) Stretch {
    std::size_t next;
    std::size_t end;
  };

  std::size_t members_;
  std::size_t run_;
  std::array<Stretch, most_shards> stretches_;
};

}  // namespace udl::datalog
