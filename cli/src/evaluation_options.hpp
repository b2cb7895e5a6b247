#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "cli/src/command.hpp"
#include "cli/src/options.hpp"
#include "udl/solver/workspace.hpp"

namespace udl::cli {

/// `--via`, `--threads`, `--stats`, `--show`, `--disable` and the limits.
class EvaluationOptions {
 public:
  void declare(Arguments& arguments);
  /// The result refers to `store` and `program`.
  [[nodiscard]] Options options(const Store& store, const Program& program,
                                const std::atomic<bool>* interrupt = nullptr) const;
  /// Has `--stats` name the rules of this program instead.
  void show_costs_of(const Store& store, const Program& program, Options& options) const;

 private:
  std::string via_ = "engine";
  bool stats_ = false;
  std::string show_;
  std::vector<std::string> disabled_;
  ThreadOptions threads_;
  LimitOptions limits_;
};

/// `--keep`.
class KeepOption {
 public:
  void declare(Arguments& arguments);
  [[nodiscard]] std::size_t bytes() const;
  /// A single goal has no use for what is kept.
  [[nodiscard]] std::size_t bytes_for(const Program& program) const {
    return program.goals.size() > 1 ? bytes() : 0;
  }

 private:
  static constexpr unsigned megabyte_bits = 20;
  std::uint64_t megabytes_ = WorkspaceOptions{}.keep >> megabyte_bits;
};

/// In a finite universe the answers of such a goal look like any others, so this warns of it.
void warn_unless_admissible(const Goal& goal, const Admissibility& verdict);
/// The same, if the program's universe is finite.
void warn_unless_admissible(const Store& store, const Program& program, const Goal& goal,
                            const Limits& limits);

}  // namespace udl::cli
