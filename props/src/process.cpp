// Child processes, each in a group of its own so that all that it starts can be ended with it.
#include "props/src/process.hpp"

#include <fcntl.h>
#include <grp.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <new>
#include <system_error>
#include <thread>
#include <utility>

#include "udl/kernel/error.hpp"

namespace udl::props {
namespace {

using ProcessClock = std::chrono::steady_clock;
constexpr std::size_t most_printed = std::size_t{1} << 30U;

int checked_call(int result) {
  if (result < 0) {
    throw std::system_error(errno, std::generic_category());
  }
  return result;
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(checked_call(number)) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  ~Descriptor() { close(); }

  [[nodiscard]] int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  void close() {
    if (number_ >= 0) {
      ::close(release());
    }
  }

 private:
  int number_;
};

struct Pipe {
  Descriptor reader;
  Descriptor writer;
};

Pipe open_pipe() {
  std::array<int, 2> ends{};
  checked_call(pipe2(ends.data(), O_CLOEXEC));
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const auto written = TEMP_FAILURE_RETRY(::write(descriptor, text.data(), text.size()));
    text.remove_prefix(static_cast<std::size_t>(checked_call(static_cast<int>(written))));
  }
}

// As standard input, a file can neither fill up nor raise SIGPIPE, as a pipe would.
Descriptor memory_file(std::string_view text) {
  Descriptor file(memfd_create("udl", MFD_CLOEXEC));
  write_all(file.get(), text);
  lseek(file.get(), 0, SEEK_SET);
  return file;
}

std::vector<char*> c_strings(const std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  for (const auto& text : texts) {
    pointers.push_back(const_cast<char*>(text.c_str()));
  }
  pointers.push_back(nullptr);
  return pointers;
}

// Runs between fork and exec, where other threads may hold locks: it must not allocate.
bool prepare_child(const Invocation& invocation, std::array<int, 3> streams, int orphan_signal) {
  for (int& stream : streams) {
    stream = fcntl(stream, F_DUPFD_CLOEXEC, 3);
  }
  const auto& account = invocation.account;
  return setpgid(0, 0) == 0 && dup2(streams[0], 0) >= 0 && dup2(streams[1], 1) >= 0 &&
         dup2(streams[2], 2) >= 0 && signal(SIGPIPE, SIG_DFL) != SIG_ERR &&
         (invocation.folder.empty() || chdir(invocation.folder.c_str()) == 0) &&
         (!account || (setgroups(0, nullptr) == 0 && setgid(account->group) == 0 &&
                       setuid(account->user) == 0)) &&
         prctl(PR_SET_PDEATHSIG, orphan_signal) == 0;
}

/// Ends the child's whole group, and returns the child's wait status.
int reap(pid_t child) {
  kill(-child, SIGKILL);
  kill(child, SIGKILL);
  int status = 0;
  TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
  return status;
}

/// The child gets `orphan_signal` if this thread ends first. Throws std::system_error.
pid_t spawn(const Invocation& invocation, int output, int errors, int orphan_signal) {
  if (invocation.command.empty()) {
    throw std::system_error(ENOENT, std::generic_category());
  }
  const auto arguments = c_strings(invocation.command);
  const auto variables =
      invocation.environment ? c_strings(*invocation.environment) : std::vector<char*>{};
  const Descriptor input = memory_file(invocation.input);
  Pipe report = open_pipe();
  const pid_t child = checked_call(fork());
  int failure = 0;
  if (child == 0) {
    if (prepare_child(invocation, {input.get(), output, errors}, orphan_signal)) {
      execvpe(arguments[0], arguments.data(), variables.empty() ? environ : variables.data());
    }
    failure = errno;
    _exit(::write(report.writer.get(), &failure, sizeof failure) > 0 ? 127 : 126);
  }
  report.writer.close();
  if (TEMP_FAILURE_RETRY(read(report.reader.get(), &failure, sizeof failure)) > 0) {
    reap(child);
    throw std::system_error(failure, std::generic_category());
  }
  return child;
}

// Leaves the child unreaped, so that its number cannot pass to another group.
bool has_ended(pid_t child) {
  siginfo_t info{};
  return waitid(P_PID, static_cast<id_t>(child), &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         info.si_pid != 0;
}

/// Reads what a child prints as it comes, so that neither pipe fills up.
class Listener {
 public:
  Listener(int output, int errors, Finished& finished)
      : streams_{{{output, POLLIN, 0}, {errors, POLLIN, 0}}},
        texts_{&finished.output, &finished.errors} {}

  [[nodiscard]] bool is_flooded() const {
    return texts_[0]->size() + texts_[1]->size() > most_printed;
  }

  /// Whether anything happened within the time.
  bool listen(int milliseconds) {
    const bool closed = streams_[0].fd < 0 && streams_[1].fd < 0;
    if (poll(streams_.data(), streams_.size(), std::min(milliseconds, closed ? 1 : 20)) <= 0) {
      return false;
    }
    for (std::size_t i = 0; i < streams_.size(); ++i) {
      if (streams_[i].revents != 0) {
        const auto size = TEMP_FAILURE_RETRY(read(streams_[i].fd, buffer_.data(), buffer_.size()));
        if (size > 0) {
          texts_[i]->append(buffer_.data(), static_cast<std::size_t>(size));
        } else {
          streams_[i].fd = -1;
        }
      }
    }
    return true;
  }

 private:
  std::array<pollfd, 2> streams_;
  std::array<std::string*, 2> texts_;
  std::array<char, 65536> buffer_{};
};

Finished supervise(const Invocation& invocation, pid_t child, int output, int errors) {
  const auto deadline = ProcessClock::now() + invocation.time_limit;
  Finished finished;
  Listener listener(output, errors, finished);
  bool timed_out = false;
  while (!timed_out && !listener.is_flooded() && !has_ended(child)) {
    listener.listen(20);
    timed_out = ProcessClock::now() >= deadline ||
                (invocation.interrupt != nullptr && invocation.interrupt->load());
  }
  timed_out = timed_out && !has_ended(child);
  const int status = reap(child);
  while (!listener.is_flooded() && listener.listen(0)) {
  }
  const bool exited = WIFEXITED(status);
  finished.ending = timed_out ? Ending::TimedOut : exited ? Ending::Exited : Ending::Signalled;
  finished.code = exited ? WEXITSTATUS(status) : WTERMSIG(status);
  return finished;
}

/// A start that fails for want of processes or memory is no fault of the program or its name.
void throw_if_scarce(const Invocation& invocation, const std::system_error& error) {
  if (error.code() == std::errc::not_enough_memory) {
    throw std::bad_alloc();
  }
  if (error.code() == std::errc::resource_unavailable_try_again) {
    throw LimitReached(Limit::Size, "the system refused a process for " + invocation.command.at(0));
  }
}

}  // namespace

Finished run_process(const Invocation& invocation) {
  try {
    Pipe output = open_pipe();
    Pipe errors = open_pipe();
    const pid_t child = spawn(invocation, output.writer.get(), errors.writer.get(), SIGKILL);
    output.writer.close();
    errors.writer.close();
    return supervise(invocation, child, output.reader.get(), errors.reader.get());
  } catch (const std::system_error& error) {
    throw_if_scarce(invocation, error);
    return {.ending = Ending::NotStarted, .code = error.code().value()};
  }
}

Service::Service(const Invocation& invocation, int stop_signal) : stop_signal_(stop_signal) {
  try {
    Descriptor file = memory_file("");
    process_ = spawn(invocation, file.get(), file.get(), stop_signal);
    log_ = file.release();
  } catch (const std::system_error& error) {
    throw_if_scarce(invocation, error);
    throw InputError("cannot start " + invocation.command.at(0) + ": " + error.what());
  }
}

Service::~Service() {
  kill(process_, stop_signal_);
  const auto deadline = ProcessClock::now() + std::chrono::seconds(10);
  while (is_running() && ProcessClock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  reap(process_);
  close(log_);
}

bool Service::is_running() const { return !has_ended(process_); }

std::string Service::log() const {
  std::string text;
  std::array<char, 4096> buffer{};
  for (;;) {
    const auto size = pread(log_, buffer.data(), buffer.size(), static_cast<off_t>(text.size()));
    if (size <= 0) {
      return text;
    }
    text.append(buffer.data(), static_cast<std::size_t>(size));
  }
}

}  // namespace udl::props
