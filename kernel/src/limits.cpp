#include "udl/kernel/limits.hpp"

#include <fmt/format.h>

#include "udl/kernel/error.hpp"

namespace udl {

void Limits::check_size(std::size_t size, std::string_view work) const {
  if (size > max_size) {
    throw LimitReached(Limit::Size,
                       fmt::format("{} grew past the limit of {} literals (--max-size raises it)",
                                   work, max_size));
  }
}

void Limits::check_rows(std::size_t rows, std::string_view work) const {
  if (rows > max_rows) {
    throw LimitReached(
        Limit::Rows,
        fmt::format("{} grew past the limit of {} rows (--max-rows raises it)", work, max_rows));
  }
}

void Limits::check_time(std::string_view work) const {
  if (interrupt != nullptr && interrupt->load(std::memory_order_relaxed)) {
    throw LimitReached(Limit::Interrupt, fmt::format("interrupted while working on {}", work));
  }
  if (deadline && std::chrono::steady_clock::now() > *deadline) {
    throw LimitReached(
        Limit::Time,
        fmt::format("time ran out while working on {} (--timeout sets the limit)", work));
  }
}

}  // namespace udl
