#include "solver/src/threads/threads.hpp"

#include <atomic>
#include <exception>
#include <vector>

#include "solver/src/threads/arena.hpp"

namespace udl {
namespace {

/// oneTBB orders the caller's work before and after that of the threads, but ThreadSanitizer
/// cannot see into it. These atomics state the same order, and none among the threads.
class Job {
 public:
  Job(Callback<void(std::size_t)> work, std::size_t threads) : work_(work), failures_(threads) {
    started_.store(true, std::memory_order_release);
  }

  static void perform(void* erased, std::size_t thread) noexcept {
    Job& job = *static_cast<Job*>(erased);
    static_cast<void>(job.started_.load(std::memory_order_acquire));
    try {
      job.work_(thread);
    } catch (...) {
      job.failures_[thread] = std::current_exception();
    }
    job.finished_.fetch_add(1, std::memory_order_release);
  }

  void finish() const {
    static_cast<void>(finished_.load(std::memory_order_acquire));
    for (const std::exception_ptr& failure : failures_) {
      if (failure) {
        std::rethrow_exception(failure);
      }
    }
  }

 private:
  Callback<void(std::size_t)> work_;
  std::vector<std::exception_ptr> failures_;
  std::atomic<bool> started_ = false;
  std::atomic<std::size_t> finished_ = 0;
};

}  // namespace

void expect_parallel_work(std::size_t threads) {
  if (threads > 1) {
    arena::prepare();
  }
}

void run_in_parallel(std::size_t threads, Callback<void(std::size_t)> work) {
  if (threads <= 1) {
    work(0);
    return;
  }
  Job job(work, threads);
  arena::run(threads, Job::perform, &job);
  job.finish();
}

}  // namespace udl
