#include "solver/src/engine/datalog/team.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <exception>
#include <vector>

#include "solver/src/engine/datalog/table.hpp"

namespace udl::datalog {

class Team::Arena {
 public:
  // oneTBB prints a warning if it is asked for more threads than there are cores.
  explicit Arena(std::size_t size)
      : arena_(std::min(static_cast<int>(size), tbb::info::default_concurrency())), size_(size) {}

  void run(Callback<void(std::size_t)> work) {
    arena_.execute([&] {
      tbb::task_group group;
      for (std::size_t member = 1; member < size_; ++member) {
        group.run([work, member] { work(member); });
      }
      work(0);
      group.wait();
    });
  }

 private:
  tbb::task_arena arena_;
  std::size_t size_;
};

Team::Team(std::size_t threads) : size_(std::clamp<std::size_t>(threads, 1, most_shards)) {}

Team::~Team() = default;

void Team::run(Callback<void(std::size_t)> work) {
  if (size_ == 1) {
    work(0);
    return;
  }
  if (!arena_) {
    arena_ = std::make_unique<Arena>(size_);
  }
  std::vector<std::exception_ptr> failures(size_);
  arena_->run([&](std::size_t member) {
    try {
      work(member);
    } catch (...) {
      failures[member] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) {
      std::rethrow_exception(failure);
    }
  }
}

}  // namespace udl::datalog
