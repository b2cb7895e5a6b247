#include "cli/src/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <string>

namespace udl::cli {
namespace {

using Clock = std::chrono::steady_clock;

/// The last line of the terminal, while it shows progress.
class ProgressLine {
 public:
  void show(std::string_view status) {
    if (!on_terminal_ || Clock::now() < next_) {
      return;
    }
    next_ = Clock::now() + std::chrono::milliseconds(100);
    winsize window{};
    const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    const std::string line =
        std::string(erase_line).append(status, 0, known ? window.ws_col - 1U : 79);
    std::fputs(line.c_str(), stderr);
    shown_ = true;
  }

  void clear() {
    if (shown_) {
      std::fputs(erase_line, stderr);
      shown_ = false;
    }
  }

  void restart() { next_ = Clock::now() + std::chrono::seconds(1); }

 private:
  static constexpr const char* erase_line = "\r\033[K";

  bool on_terminal_ = isatty(STDERR_FILENO) == 1;
  bool shown_ = false;
  Clock::time_point next_ = Clock::now() + std::chrono::seconds(1);
};

ProgressLine progress_line;
Limits printing_limits;
std::size_t bytes_printed = 0;

[[noreturn]] void fail_to_write() {
  throw InputError(std::string("cannot write the output: ") + std::strerror(errno));
}

}  // namespace

void print(std::string_view text) {
  progress_line.clear();
  // A short result is worth more than keeping to the limit by a moment.
  constexpr std::size_t short_result = std::size_t{1} << 16U;
  if (bytes_printed > short_result) {
    printing_limits.check_time("the output");
  }
  bytes_printed += text.size();
  if (!text.empty() && fwrite_unlocked(text.data(), 1, text.size(), stdout) != text.size()) {
    fail_to_write();
  }
}

void print_line(std::string_view text) {
  print(text);
  print("\n");
}

void flush_output() {
  progress_line.clear();
  if (std::fflush(stdout) != 0) {
    fail_to_write();
  }
}

Output standard_output(std::size_t threads) { return {print, threads, printing_limits}; }

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

void report(std::span<const Diagnostic> diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) {
    report(to_string(diagnostic));
  }
}

void report(std::string_view line) {
  progress_line.clear();
  std::fflush(stdout);
  const std::string text = std::string(line) + "\n";
  std::fwrite(text.data(), 1, text.size(), stderr);
}

void start_work(const Limits& limits) {
  printing_limits = limits;
  bytes_printed = 0;
  progress_line.restart();
}

void show_progress(std::string_view status) { progress_line.show(status); }

}  // namespace udl::cli
