#pragma once

#include <string>
#include <vector>

#include "cli/src/command.hpp"
#include "cli/src/options.hpp"
#include "udl/kernel/program.hpp"

namespace udl::cli {

/// `FILE...`, `--goal`, `--facts`, `--universe` and `--finite`.
class ProgramOptions {
 public:
  void declare(Arguments& arguments);
  [[nodiscard]] bool has_files() const { return !files_.empty(); }
  /// The program with its facts and goals, checked. Warnings go to standard error.
  [[nodiscard]] Program load(Store& store) const;

 private:
  std::vector<std::string> files_;
  std::vector<std::string> goals_;
  std::vector<std::string> fact_folders_;
  UniverseOptions universe_;
};

/// Throws InputError if the program has no goal.
void require_goal(const Program& program);

}  // namespace udl::cli
