// Numbered cases, spread over machines and over the threads of each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

namespace udl::props {

/// Every `count`th case, from the one with index `number - 1`.
struct Shard {
  std::uint64_t number = 1;
  std::uint64_t count = 1;

  /// How many of a campaign's cases are its own.
  [[nodiscard]] std::uint64_t size(std::uint64_t cases) const {
    return cases < number ? 0 : ((cases - number) / count) + 1;
  }
  /// The campaign's index of its own case at `position`. Both count from 0.
  [[nodiscard]] std::uint64_t index(std::uint64_t position) const {
    return (position * count) + number - 1;
  }
};

/// `I/N`, with I from 1 to N. Throws InputError.
Shard parse_shard(std::string_view text);

/// Calls `work` on 0, 1, ... below `count`, until a call returns false or throws. All lower
/// positions are then still finished, and the exception of the lowest is passed on.
/// `after_each` runs on the calling thread alone, after each call that it makes itself.
void for_each_position(std::uint64_t count, std::size_t threads,
                       const std::function<bool(std::uint64_t)>& work,
                       const std::function<void()>& after_each = {});

}  // namespace udl::props
