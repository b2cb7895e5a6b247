#include "solver/src/threads/arena.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <thread>

namespace udl::arena {
namespace {

/// Linux may leave a new thread to wait behind its maker for milliseconds, with a core idle.
void move_to_another_core([[maybe_unused]] std::thread& thread) {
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

/// The threads that help all callers. oneTBB ends the process if the system refuses it
/// a thread of its own, so its arena has slots for outside threads only, and these are made here.
class Helpers {
 public:
  /// Never destroyed, because its threads wait in it until the process ends.
  static Helpers& only() {
    // ThreadSanitizer sees this even here, but not the guard of a static variable.
    static std::once_flag made;
    static Helpers* helpers = nullptr;
    std::call_once(made, [] { helpers = new Helpers; });
    return *helpers;
  }

  /// Adds helpers for so many tasks, as far as cores and system allow. oneTBB takes milliseconds
  /// to start, which the first helper spends while it holds the lock.
  void start(std::size_t tasks) {
    if (const std::unique_lock lock(mutex_, std::try_to_lock); lock) {
      const std::size_t wanted = cores_ == 0 ? 1 : std::min(tasks, cores_) - 1;
      while (count_ < wanted && !is_stopped_) {
        add();
      }
    }
  }

  /// Does nothing until the arena is open, or if there are as many callers as cores already, which
  /// is all the slots they have.
  bool try_execute(const auto& work) {
    const Caller caller(callers_);
    if (!is_open() || caller.earlier >= cores_) {
      return false;
    }
    arena_.execute(work);
    return true;
  }

 private:
  struct Caller {
    explicit Caller(std::atomic<std::size_t>& callers) : count(callers), earlier(count++) {}
    Caller(const Caller&) = delete;
    Caller& operator=(const Caller&) = delete;
    ~Caller() { --count; }

    std::atomic<std::size_t>& count;
    const std::size_t earlier;
  };

  // oneTBB must not be starting while the process unloads it.
  Helpers() : is_stopped_(std::atexit([] { only().stop_adding(); }) != 0) {}

  bool is_open() {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    return lock && cores_ > 1;
  }

  void stop_adding() {
    const std::scoped_lock lock(mutex_);
    is_stopped_ = true;
  }

  void add() {
    try {
      std::thread helper([this] { help(); });
      move_to_another_core(helper);
      helper.detach();
      ++count_;
    } catch (const std::exception&) {
      is_stopped_ = true;
    }
  }

  /// Whether there is an arena to help in.
  bool open() {
    const std::scoped_lock lock(mutex_);
    if (cores_ == 0 && !is_stopped_) {
      const int cores = tbb::info::default_concurrency();
      arena_.initialize(2 * cores, static_cast<unsigned>(2 * cores));
      cores_ = static_cast<std::size_t>(cores);
    }
    return cores_ > 1;
  }

  // A thread that waits for a task takes the arena's other tasks, and sleeps while there are none.
  void help() noexcept {
    try {
      if (open()) {
        arena_.execute([] {
          tbb::task_group group;
          const tbb::task_handle never_run = group.defer([] {});
          group.wait();
        });
      }
    } catch (const std::exception&) {
      stop_adding();  // Callers run the tasks that no helper takes.
    }
  }

  tbb::task_arena arena_;
  std::atomic<std::size_t> callers_ = 0;
  /// ThreadSanitizer sees a mutex even here, but no atomic.
  std::mutex mutex_;
  /// 0 until the arena is open.
  std::size_t cores_ = 0;
  std::size_t count_ = 0;
  /// No more helpers are made.
  bool is_stopped_;
};

}  // namespace

void prepare() { Helpers::only().start(2); }

void run(std::size_t tasks, Task task, void* context) {
  Helpers& helpers = Helpers::only();
  for (std::size_t first = 0; first < tasks; ++first) {
    const auto share_the_rest = [&] {
      tbb::task_group group;
      for (std::size_t number = first + 1; number < tasks; ++number) {
        group.run([task, context, number] { task(context, number); });
      }
      task(context, first);
      group.wait();
    };
    helpers.start(tasks);
    if (helpers.try_execute(share_the_rest)) {
      return;
    }
    task(context, first);
  }
}

}  // namespace udl::arena
