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

/// oneTBB prints a warning if it is asked for more threads than there are cores.
void open(tbb::task_arena& arena, std::size_t threads) {
  const auto cores = static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
  arena.initialize(static_cast<int>(std::min(threads, cores)));
}

/// oneTBB takes milliseconds to start, so a thread of its own does that, once for the process.
class Starter {
 public:
  static Starter& only() {
    static Starter starter;
    return starter;
  }

  /// Never true if the system has no thread to spare.
  bool has_started() {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    return lock && has_started_;
  }

 private:
  Starter() {
    const std::scoped_lock until_moved(mutex_);
    try {
      thread_ = std::jthread([this] { start(); });
      move_to_another_core(thread_);
    } catch (const std::system_error&) {
      has_started_ = false;
    }
  }

  void start() noexcept {
    const std::scoped_lock lock(mutex_);
    try {
      open(keeper_, 2);
      keeper_.enqueue([] {});  // Makes a worker.
      has_started_ = true;
    } catch (const std::exception&) {
      has_started_ = false;
    }
  }

  /// oneTBB stops with its last arena.
  tbb::task_arena keeper_;
  /// ThreadSanitizer sees a mutex even here, but no atomic.
  std::mutex mutex_;
  bool has_started_ = false;
  std::jthread thread_;
};

}  // namespace

class Arena::Threads {
 public:
  explicit Threads(std::size_t count) : count_(count) {}

  /// None while oneTBB is starting.
  tbb::task_arena* arena() {
    if (!arena_.is_active() && Starter::only().has_started()) {
      open(arena_, count_);
    }
    return arena_.is_active() ? &arena_ : nullptr;
  }

 private:
  std::size_t count_;
  tbb::task_arena arena_;
};

void Arena::prepare() { Starter::only(); }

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
