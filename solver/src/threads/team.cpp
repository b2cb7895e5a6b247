#include "solver/src/threads/team.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <vector>

#include "solver/src/threads/arena.hpp"

namespace udl {
namespace {

/// oneTBB orders the caller's work before and after that of the members, but ThreadSanitizer
/// cannot see into it. These atomics state the same order, and none among the members.
class Job {
 public:
  Job(Callback<void(std::size_t)> work, std::size_t members) : work_(work), failures_(members) {
    started_.store(true, std::memory_order_release);
  }

  static void perform(void* erased, std::size_t member) noexcept {
    Job& job = *static_cast<Job*>(erased);
    static_cast<void>(job.started_.load(std::memory_order_acquire));
    try {
      job.work_(member);
    } catch (...) {
      job.failures_[member] = std::current_exception();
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

Team::Team(std::size_t threads) : size_(std::max<std::size_t>(threads, 1)) {}

void Team::expect_work() const {
  if (size_ > 1) {
    arena::prepare();
  }
}

void Team::run(std::size_t members, Callback<void(std::size_t)> work) const {
  if (members == 1) {
    work(0);
    return;
  }
  Job job(work, members);
  arena::run(members, Job::perform, &job);
  job.finish();
}

}  // namespace udl
