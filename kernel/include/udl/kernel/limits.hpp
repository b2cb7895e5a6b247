#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>
#include <string_view>

namespace udl {

/// How deep parentheses, `not` and quantifiers may nest in a text.
inline constexpr std::size_t max_nesting = 1000;
/// How many integers a finite universe may take from ranges, which it has to list.
inline constexpr std::size_t max_listed_integers = 1'000'000;

/// When to give up. Each check throws LimitReached, naming `work`, as in "the normal form".
struct Limits {
  /// Literals in one symbolic result: a formula, an interpretation or a compiled program.
  std::size_t max_size = 1'000'000;
  /// Ground rows that one evaluation derives.
  std::size_t max_rows = 200'000'000;
  std::optional<std::chrono::steady_clock::time_point> deadline{};
  /// Another thread or a signal handler sets this to stop the work.
  const std::atomic<bool>* interrupt = nullptr;
  /// Told now and then what long work is doing, on the calling thread.
  std::function<void(std::string_view)> progress{};

  void check_size(std::size_t size, std::string_view work) const;
  void check_rows(std::size_t rows, std::string_view work) const;
  /// Checks the deadline and the interrupt.
  void check_time(std::string_view work) const;
};

}  // namespace udl
