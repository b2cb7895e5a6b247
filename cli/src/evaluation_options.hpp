#pragma once

#include <string>
#include <vector>

#include "cli/src/command.hpp"
#include "cli/src/options.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::cli {

/// `--via`, `--threads`, `--stats`, `--show`, `--disable` and the limits.
class EvaluationOptions {
 public:
  void declare(Arguments& arguments);
  /// The result refers to `store` and `program`.
  [[nodiscard]] Options options(const Store& store, const Program& program,
                                const std::atomic<bool>* interrupt = nullptr) const;

 private:
  std::string via_ = "engine";
  bool stats_ = false;
  std::string show_;
  std::vector<std::string> disabled_;
  ThreadOptions threads_;
  LimitOptions limits_;
};

/// In a finite universe the answers of such a goal look like any others, so this warns of it.
/// `finite` says that the universe will be finite even if the program's is not.
void warn_unless_admissible(const Store& store, const Program& program, const Goal& goal,
                            const Limits& limits, bool finite = false);

}  // namespace udl::cli
