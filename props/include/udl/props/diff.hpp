// Differential testing: another engine's results against the expected ones.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "udl/props/test_cases.hpp"

namespace udl::props {

enum class Verdict : std::uint8_t { Agrees, WrongResult, Crash, TimeOut, Refusal };

/// `agrees`, `wrong-result`, `crash`, `time-out` or `refusal`.
const char* to_string(Verdict verdict);

struct Failure {
  /// That of the test case, or `goal1`, `goal2`, ...
  std::string name{};
  Verdict verdict = Verdict::WrongResult;
  /// One line: what went wrong, and how far it was shrunk.
  std::string summary{};
  Case original{};
  /// The smallest case with the same verdict, which the members below speak of.
  Case shrunk{};
  /// False if the time for shrinking ran out.
  bool is_minimal = true;
  /// Lines, as the engine spells them.
  std::vector<std::string> missing{};
  std::vector<std::string> extra{};
  std::vector<std::string> errors{};
  /// `report.md` for a bug tracker, the engine's input and results, `case.udl` and `original.udl`.
  Files report{};
};

struct DiffOptions {
  /// It stops at this many, which is at least 1.
  std::uint64_t most_failures = 1;
  /// For each failure.
  std::chrono::milliseconds shrink_time = std::chrono::minutes(2);
  /// The result is the same for any number.
  std::size_t threads = 1;
  Limits limits{};
  /// Told of each failure as soon as it is shrunk, on the calling thread.
  std::function<void(const Failure&)> on_failure{};
};

struct DiffResult {
  /// How many were judged, the failures among them.
  std::uint64_t cases = 0;
  std::vector<Failure> failures{};
};

struct EngineOptions {
  /// A program in place of the engine's own, perhaps with arguments after spaces.
  std::optional<std::string> command{};
  /// For each run.
  std::chrono::milliseconds time_limit = std::chrono::seconds(30);
};

/// An engine under test. What it has started, such as a server, ends with its last copy.
class Engine {
 public:
  /// One of `engine_names()`. Throws InputError, saying how to install it, if it is missing.
  static Engine installed(std::string_view name, const EngineOptions& options = {});

  /// In its own words.
  [[nodiscard]] std::string version(const Limits& limits = {}) const;

  [[nodiscard]] DiffResult diff(const Suite& suite, const DiffOptions& options = {}) const;
  /// Each goal in turn, on the state that it should see; without goals, each intensional
  /// predicate. The cases of the failures belong to `store`.
  [[nodiscard]] DiffResult diff(Store& store, const Program& program,
                                const DiffOptions& options = {}) const;

 private:
  class Impl;
  explicit Engine(std::shared_ptr<const Impl> impl);

  std::shared_ptr<const Impl> impl_;
};

}  // namespace udl::props
