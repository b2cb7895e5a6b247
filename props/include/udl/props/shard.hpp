// Numbered cases, spread over machines.
#pragma once

#include <cstdint>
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

}  // namespace udl::props
