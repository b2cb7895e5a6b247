#include "solver/src/threads/arena.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

namespace udl {
namespace {

/// Linux may leave a new thread to wait behind its maker for milliseconds, with a core idle.
void move_to_another_core([[maybe_unused]] std::jthread& thread) {
#ifdef __linux__
  cpu_set_t allowed;
  const int own = sched_getcpu();
  if (own >= 0 && sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    cpu_set_t others = allowed;
    CPU_CLR(static_cast<std::size_t>(own), &others);
    pthread_setaffinity_np(thread.native_handle(), sizeof others, &others);
    pthread_setaffinity_np(thread.native_handle(), sizeof allowed, &allowed);
  }
#endif
}

/// oneTBB takes milliseconds to start, once. It stays up for a thread that has used it.
thread_local bool has_used_tbb = false;

}  // namespace

class Arena::Threads {
 public:
  explicit Threads(std::size_t threads) {
    if (has_used_tbb) {
      open(threads);
      return;
    }
    const std::scoped_lock until_moved(mutex_);
    try {
      opener_ = std::jthread([this, threads] { open(threads); });
    } catch (const std::system_error&) {
      return;  // The system has no thread to spare, so the caller's does it all.
    }
    move_to_another_core(opener_);
  }

  /// None until it is open.
  tbb::task_arena* arena() {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    return lock && is_open_ ? &arena_ : nullptr;
  }

 private:
  void open(std::size_t threads) noexcept {
    const std::scoped_lock lock(mutex_);
    try {
      // oneTBB prints a warning if it is asked for more threads than there are cores.
      const auto cores = static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
      arena_.initialize(static_cast<int>(std::min(threads, cores)));
      arena_.enqueue([] {});  // Wakes a worker.
      is_open_ = true;
    } catch (const std::exception&) {
      is_open_ = false;  // The caller's thread does it all.
    }
  }

  tbb::task_arena arena_;
  /// ThreadSanitizer sees a mutex even here, but no atomic.
  std::mutex mutex_;
  bool is_open_ = false;
  std::jthread opener_;
};

Arena::Arena(std::size_t threads) : threads_(std::make_unique<Threads>(threads)) {}

Arena::~Arena() = default;

void Arena::run(std::size_t members, Task task, void* context) {
  std::size_t first = 0;
  tbb::task_arena* arena = nullptr;
  while ((arena = threads_->arena()) == nullptr) {
    task(context, first);
    if (++first == members) {
      return;
    }
  }
  has_used_tbb = true;
  arena->execute([&] {
    tbb::task_group group;
    for (std::size_t member = first + 1; member < members; ++member) {
      group.run([task, context, member] { task(context, member); });
    }
    task(context, first);
    group.wait();
  });
}

}  // namespace udl
