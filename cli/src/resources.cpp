#include "cli/src/resources.hpp"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <string_view>
#include <thread>

#include "cli/src/command.hpp"

namespace udl::cli {
namespace {

// `errno` is the failing thread's own. Any other crash is a fault, and takes its course.
void exit_if_out_of_memory(int signal) {
  if (errno == ENOMEM) {
    constexpr std::string_view message = "error: out of memory\n";
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
    _exit(static_cast<int>(Exit::LimitReached));
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

std::size_t available_cores() {
#ifdef __linux__
  if (cpu_set_t allowed{}; sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return static_cast<std::size_t>(CPU_COUNT(&allowed));
  }
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

void fit_heaps_to_address_space() {
#ifdef M_ARENA_MAX
  // So that the heaps beyond the first reserve at most an eighth of it.
  constexpr rlim_t room_for_a_heap = rlim_t{512} << 20U;
  constexpr rlim_t most_heaps = 1024;
  if (rlimit space{};
      getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur / room_for_a_heap < most_heaps) {
    mallopt(M_ARENA_MAX, static_cast<int>(1 + (space.rlim_cur / room_for_a_heap)));
  }
#endif
}

void exit_if_memory_runs_out() {
  for (const int signal : {SIGSEGV, SIGABRT}) {
    // A sanitizer's handler says more than this one.
    if (struct sigaction present{};
        sigaction(signal, nullptr, &present) == 0 && present.sa_handler == SIG_DFL) {
      std::signal(signal, exit_if_out_of_memory);
    }
  }
}

}  // namespace udl::cli
