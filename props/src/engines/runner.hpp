// Runs test cases on an installed engine, and judges what comes back.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

#include "props/src/engines/engine.hpp"
#include "props/src/engines/postgres_server.hpp"

namespace udl::engines {

struct RunOptions {
  /// A program in place of the engine's own, perhaps with arguments after spaces.
  std::optional<std::string> command{};
  std::chrono::milliseconds time_limit = std::chrono::seconds(30);
  const std::atomic<bool>* interrupt = nullptr;
};

struct Trial {
  Verdict verdict = Verdict::Agrees;
  props::Finished run{};
  /// All in the order of their texts.
  Lines actual{};
  Lines missing{};
  Lines extra{};
};

/// The name of the engine's input file, without its extension.
inline constexpr const char* input_name = "case";

class Runner {
 public:
  /// Throws InputError, saying how to install it, if the engine is missing.
  Runner(const Engine& engine, const RunOptions& options);

  [[nodiscard]] const Engine& engine() const { return engine_; }
  [[nodiscard]] const RunOptions& options() const { return options_; }
  /// What runs a test case, from within its folder.
  [[nodiscard]] std::vector<std::string> command() const;
  /// In its own words.
  [[nodiscard]] std::string version() const;

  /// Many threads may call it at once. Throws LimitReached when interrupted.
  [[nodiscard]] Trial run(const Translation& translation) const;

 private:
  [[nodiscard]] Trial run_once(const Translation& translation) const;

  const Engine& engine_;
  RunOptions options_;
  std::vector<std::string> program_;
  std::optional<PostgresServer> server_;
  mutable std::shared_mutex server_mutex_;
};

}  // namespace udl::engines
