// Work is counted in steps of search, not in seconds, so the same input always ends the same way.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <utility>

namespace udl::clauses {

class StepCounter {
 public:
  static constexpr std::uint64_t never = std::numeric_limits<std::uint64_t>::max();

  /// `check` is called at the first step, and then now and again. It may throw, to end the work.
  explicit StepCounter(std::function<void()> check) : check_(std::move(check)) {}
  StepCounter(const StepCounter&) = delete;
  StepCounter& operator=(const StepCounter&) = delete;

  void spend(std::uint64_t steps) {
    steps_ += steps;
    if (steps_ >= next_check_) {
      run_check();
    }
  }
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

  /// From this count on, searches answer "no" at once.
  void give_up_at(std::uint64_t steps) { give_up_at_ = steps; }
  [[nodiscard]] bool may_give_up() const { return give_up_at_ != never; }
  [[nodiscard]] bool gave_up() const { return steps_ >= give_up_at_; }

 private:
  void run_check();

  std::function<void()> check_;
  std::uint64_t steps_ = 0;
  std::uint64_t next_check_ = 0;
  std::uint64_t give_up_at_ = never;
};

}  // namespace udl::clauses
