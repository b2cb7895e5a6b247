#pragma once

#include <algorithm>
#include <cstddef>

#include "solver/src/threads/threads.hpp"

namespace udl {

class Team {
 public:
  explicit Team(std::size_t threads) : size_(std::max<std::size_t>(threads, 1)) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  void expect_work() const { expect_parallel_work(size_); }
  void run(Callback<void(std::size_t)> work) const { run_in_parallel(size_, work); }
  static void run(std::size_t threads, Callback<void(std::size_t)> work) {
    run_in_parallel(threads, work);
  }

 private:
  std::size_t size_;
};

}  // namespace udl
