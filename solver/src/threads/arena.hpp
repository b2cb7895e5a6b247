// The project's only contact with oneTBB. Systems ship that library without ThreadSanitizer's
// instrumentation, so arena.cpp, which holds the rest of its scheduler, is built without it too.
#pragma once

#include <cstddef>

namespace udl::arena {

using Task = void (*)(void* context, std::size_t number) noexcept;

/// Starts oneTBB in the background, as the first `run` would.
void prepare();

/// Task 0 runs on the calling thread, and so do the others while oneTBB is starting.
void run(std::size_t tasks, Task task, void* context);

}  // namespace udl::arena
