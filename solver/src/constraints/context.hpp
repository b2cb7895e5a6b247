// What every operation on cubes needs: the universe, and when to give up.
#pragma once

#include <cstddef>
#include <string_view>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::constraints {

/// Refers to its arguments, which must outlive it.
class Context {
 public:
  /// `work` is what a message about a limit calls the computation.
  Context(const Store& store, const Universe& universe, const Limits& limits, std::string_view work)
      : store_(store), universe_(universe), limits_(limits), work_(work) {}

  [[nodiscard]] const Store& store() const { return store_; }
  [[nodiscard]] const Universe& universe() const { return universe_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }

  void check_size(std::size_t literals) const { limits_.check_size(literals, work_); }
  void check_time() const;
  /// One step of a loop. Reading the clock costs more than most steps, so it is done now and then.
  void tick() const {
    if (steps_to_check_-- == 0) {
      check_time();
    }
  }

 private:
  const Store& store_;
  const Universe& universe_;
  const Limits& limits_;
  std::string_view work_;
  mutable std::size_t steps_to_check_ = 0;
};

}  // namespace udl::constraints
