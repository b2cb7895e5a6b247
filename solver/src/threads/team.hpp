// Runs a piece of work on several threads. None starts until work is shared or expected.
#pragma once

#include <cstddef>

#include "solver/src/threads/callback.hpp"

namespace udl {

/// What two threads write is kept this far apart.
inline constexpr std::size_t cache_line = 64;

class Team {
 public:
  explicit Team(std::size_t threads);

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Work is soon to be shared, by this team or another, so threads may start meanwhile.
  void expect_work() const;

  /// Calls `work(member)` once for each member and waits for all, then throws what the first threw.
  /// The calls may run at once or in turn, so none may wait for another.
  void run(Callback<void(std::size_t)> work) const { run(size_, work); }
  /// The same for the first few members.
  void run(std::size_t members, Callback<void(std::size_t)> work) const;

 private:
  std::size_t size_;
};

}  // namespace udl
