// Threads take the next case as they become free, since cases differ widely in cost.
#include "props/src/shard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "udl/kernel/error.hpp"

namespace udl::props {

Shard parse_shard(std::string_view text) {
  const auto number_in = [](std::string_view digits) {
    std::uint64_t value = 0;
    const auto* const end = digits.data() + digits.size();
    return std::from_chars(digits.data(), end, value).ptr == end ? value : 0;
  };
  const std::size_t slash = text.find('/');
  if (slash != std::string_view::npos) {
    const Shard shard{number_in(text.substr(0, slash)), number_in(text.substr(slash + 1))};
    if (shard.number >= 1 && shard.number <= shard.count) {
      return shard;
    }
  }
  throw InputError(
      fmt::format("--shard takes I/N with I from 1 to N, such as 2/8, not `{}`", text));
}

void for_each_position(std::uint64_t count, std::size_t threads,
                       const std::function<bool(std::uint64_t)>& work,
                       const std::function<void()>& after_each) {
  std::atomic<std::uint64_t> next = 0;
  std::atomic<bool> stopped = false;
  std::mutex mutex;
  std::exception_ptr failure;
  std::uint64_t failed_at = count;
  const auto take_turns = [&](const std::function<void()>& report) {
    for (std::uint64_t position = 0; !stopped && (position = next++) < count;) {
      try {
        if (!work(position)) {
          stopped = true;
        } else if (report) {
          report();
        }
      } catch (...) {
        stopped = true;
        const std::scoped_lock lock(mutex);
        if (position < failed_at) {
          failed_at = position;
          failure = std::current_exception();
        }
      }
    }
  };
  {
    std::vector<std::jthread> helpers;
    try {
      while (helpers.size() + 1 < std::min<std::uint64_t>(threads, count)) {
        helpers.emplace_back(take_turns, nullptr);
      }
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
      // The system refused a thread, and those that it gave take all the cases.
    }
    take_turns(after_each);
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace udl::props
