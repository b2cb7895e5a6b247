// Starts another program without a shell, under a time limit.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace udl::props {

struct Account {
  unsigned user = 0;
  unsigned group = 0;
};

struct Invocation {
  /// The program, looked up on PATH, and its arguments.
  std::vector<std::string> command{};
  std::string input{};
  /// Empty for the current folder.
  std::filesystem::path folder{};
  std::chrono::milliseconds time_limit = std::chrono::minutes(2);
  /// Setting this ends the time limit early.
  const std::atomic<bool>* interrupt = nullptr;
  /// `NAME=value` pairs, in place of ours.
  std::optional<std::vector<std::string>> environment{};
  /// Whom it runs as, in place of root.
  std::optional<Account> account{};
};

enum class Ending : std::uint8_t { Exited, Signalled, TimedOut, NotStarted };

struct Finished {
  Ending ending = Ending::NotStarted;
  /// The exit status, the signal, or the `errno` of a failed start.
  int code = 0;
  std::string output{};
  std::string errors{};
};

/// Nothing of the program's process group outlives the call. Many threads may call it at once.
/// A program that prints more than a gibibyte is killed, and ends as Signalled. If the system has
/// no process or no memory to give, this and Service throw LimitReached or std::bad_alloc.
Finished run_process(const Invocation& invocation);

/// A program that runs beside us, with no time limit, until the end of the scope or of the thread.
class Service {
 public:
  /// `stop_signal` asks it to end. Throws InputError if it cannot be started.
  Service(const Invocation& invocation, int stop_signal);
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  ~Service();

  [[nodiscard]] bool is_running() const;
  /// All that it has printed.
  [[nodiscard]] std::string log() const;

 private:
  int stop_signal_;
  int log_ = -1;
  int process_ = -1;
};

/// The absolute path of a program that is named by a path or found on PATH.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// Makes the folders above the file too. Throws InputError if it cannot.
void write_file(const std::filesystem::path& path, std::string_view text);

/// A new folder, removed with all that it holds at the end of the scope.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Writes a file in it, and returns the file's path.
  std::string write(const std::filesystem::path& name, std::string_view text) const;

 private:
  std::filesystem::path path_;
};

}  // namespace udl::props
