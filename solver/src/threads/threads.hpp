// Runs a piece of work on several threads. None starts until work is shared or expected.
#pragma once

#include <cstddef>

#include "solver/src/threads/callback.hpp"

namespace udl {

/// What two threads write is kept this far apart.
inline constexpr std::size_t cache_line = 64;

/// Calls `work(thread)` for each number below `threads`, or for 0 alone, which the calling thread
/// takes. Waits for all, then throws what the first threw. The calls run in turn where the system
/// gives too few threads, so none may wait for another.
void run_in_parallel(std::size_t threads, Callback<void(std::size_t)> work);

/// Work is soon to be shared among so many threads, which may start meanwhile.
void expect_parallel_work(std::size_t threads);

}  // namespace udl
