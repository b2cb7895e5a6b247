#include "solver/src/threads/arena.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>

namespace udl {

struct Arena::Threads : tbb::task_arena {
  using task_arena::task_arena;
};

// oneTBB prints a warning if it is asked for more threads than there are cores.
Arena::Arena(std::size_t members)
    : members_(members),
      threads_(std::make_unique<Threads>(
          std::min(static_cast<int>(members), tbb::this_task_arena::max_concurrency()))) {}

Arena::~Arena() = default;

void Arena::run(Task task, void* context) {
  threads_->execute([&] {
    tbb::task_group group;
    for (std::size_t member = 1; member < members_; ++member) {
      group.run([task, context, member] { task(context, member); });
    }
    task(context, 0);
    group.wait();
  });
}

}  // namespace udl
