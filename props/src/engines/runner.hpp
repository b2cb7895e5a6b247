// Runs test cases on an installed engine, and judges what comes back.
#pragma once

#include <optional>
#include <shared_mutex>
#include <string>
#include <vector>

#include "props/src/engines/postgres_server.hpp"
#include "props/src/engines/target.hpp"

namespace udl::engines {

struct Judgement {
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
  Runner(const Target& target, const props::EngineOptions& options);

  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] const props::EngineOptions& options() const { return options_; }
  /// What runs a test case, from within its folder.
  [[nodiscard]] std::vector<std::string> command() const;
  /// In its own words.
  [[nodiscard]] std::string version(const Limits& limits) const;

  /// Many threads may call it at once. Throws LimitReached when interrupted.
  [[nodiscard]] Judgement run(const Translation& translation, const Limits& limits) const;

 private:
  [[nodiscard]] Judgement run_once(const Translation& translation, const Limits& limits) const;

  const Target& target_;
  props::EngineOptions options_;
  std::vector<std::string> program_;
  std::optional<PostgresServer> server_;
  mutable std::shared_mutex server_mutex_;
};

}  // namespace udl::engines
