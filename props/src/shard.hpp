// Numbered cases, spread over threads.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "udl/props/shard.hpp"

namespace udl::props {

/// Calls `work` on 0, 1, ... below `count`, until a call returns false or throws. All lower
/// positions are then still finished, and the exception of the lowest is passed on.
/// `after_each` runs on the calling thread alone, after each call that it makes itself.
void for_each_position(std::uint64_t count, std::size_t threads,
                       const std::function<bool(std::uint64_t)>& work,
                       const std::function<void()>& after_each = {});

}  // namespace udl::props
