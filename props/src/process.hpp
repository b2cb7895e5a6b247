// Starts another program without a shell, under a time limit.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace udl::props {

struct Invocation {
  /// The program, looked up on PATH, and its arguments.
  std::vector<std::string> command{};
  std::string input{};
  /// Empty for the current folder.
  std::filesystem::path folder{};
  std::chrono::milliseconds time_limit = std::chrono::minutes(2);
};

enum class Ending : std::uint8_t { Exited, Signalled, TimedOut, NotStarted };

struct Finished {
  Ending ending = Ending::NotStarted;
  /// The exit status, the signal, or the `errno` of a failed start.
  int code = 0;
  std::string output{};
  std::string errors{};
};

Finished run_process(const Invocation& invocation);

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
