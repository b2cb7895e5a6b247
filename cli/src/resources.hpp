// What the system gives the process, and how the process ends when that runs out.
#pragma once

#include <cstddef>

namespace udl::cli {

/// The cores that the process may run on, which `taskset` or a container can narrow.
std::size_t available_cores();

/// glibc reserves 64 MiB of addresses for each thread's heap. Under `ulimit -v` that takes the room
/// of the work itself, and a thread that gets no heap calls the system for every allocation.
void fit_heaps_to_address_space();

/// Z3 does not always survive a failed allocation: it may throw from a destructor, or use a null
/// pointer. From here on, that ends the process with a message and Exit::LimitReached.
void exit_if_memory_runs_out();

}  // namespace udl::cli
