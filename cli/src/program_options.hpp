#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/src/command.hpp"
#include "cli/src/options.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/database_file.hpp"
#include "udl/solver/workspace.hpp"

namespace udl::cli {

/// A program and its state, which is in `database` if there is one, or else in `program.facts`.
struct OpenProgram {
  Program program{};
  std::optional<DatabaseFile> database{};
  /// Whether the database gives each transaction a finite universe.
  bool finite = false;
  /// `--encoding`, for the files that are read later.
  std::string encoding{};

  /// The program with the facts that `goals` need or, without goals, with all of them.
  [[nodiscard]] Program snapshot(std::span<const Goal> goals, const Limits& limits) &&;
  /// Takes `program` away. This object must outlive the result, and stay where it is.
  [[nodiscard]] Workspace workspace(Store& store, const WorkspaceOptions& options);
};

/// `--db`, `--wait`, `--null` and `--foreign-keys`.
class DatabaseFileOptions {
 public:
  void declare(Arguments& arguments);
  [[nodiscard]] bool is_given() const { return path_.has_value(); }
  [[nodiscard]] std::optional<DatabaseFile> open(Store& store, bool finite = false) const;
  /// For a command that only reads, a missing file is more likely a typo than an empty state.
  void require_existing() const;

 private:
  std::optional<std::string> path_;
  std::optional<double> wait_;
  std::optional<std::string> null_;
  bool foreign_keys_ = false;
};

/// `FILE...`, `--goal`, `--facts`, `--encoding`, `--db`, `--wait`, `--universe` and `--finite`.
class ProgramOptions {
 public:
  void declare(Arguments& arguments);
  void declare_without_goals(Arguments& arguments);
  [[nodiscard]] bool has_files() const { return !files_.empty(); }
  /// Whether any of these arguments is there.
  [[nodiscard]] bool is_given() const {
    return has_files() || !goals_.empty() || !fact_folders_.empty() || database_.is_given() ||
           universe_.is_given();
  }
  /// Takes these goals as if `--goal` had given them, unless it gave any.
  void default_to(const std::vector<std::string>& goals) {
    goals_ = goals_.empty() ? goals : goals_;
  }

  /// The program with its facts and goals, checked. Warnings go to standard error.
  [[nodiscard]] Program load(Store& store, const Limits& limits = {}) const;
  /// The same, but of a database it reads only the tables that the goals need.
  [[nodiscard]] Program load_for_goals(Store& store, const Limits& limits = {},
                                       std::size_t threads = 1) const;
  /// The same, but a database keeps its facts.
  [[nodiscard]] OpenProgram open_for_goals(Store& store, const Limits& limits,
                                           std::size_t threads) const;
  /// The same, but the program may be empty, and the database new.
  [[nodiscard]] OpenProgram open(Store& store, const Limits& limits = {},
                                 std::size_t threads = 1) const;
  /// Warns if `--finite` gave a loaded program other constants than its files' own goals would.
  void warn_of_other_constants(Store& store, const Program& loaded, const Limits& limits) const;
  /// For a command whose result does not depend on facts: having none is then no cause for warning.
  void allow_no_facts() { allows_no_facts_ = true; }
  /// For a command that studies the rules: `--universe` may then replace their `#universe`.
  void allow_other_universe() { allows_other_universe_ = true; }
  /// Throws InputError if there is neither a file nor a goal.
  void require_program() const;

 private:
  [[nodiscard]] Program parse(Store& store) const;

  std::vector<std::string> files_;
  std::vector<std::string> goals_;
  std::vector<std::string> fact_folders_;
  std::optional<std::string> encoding_;
  DatabaseFileOptions database_;
  UniverseOptions universe_;
  bool allows_no_facts_ = false;
  bool allows_other_universe_ = false;
};

/// Throws InputError if the program has no goal.
void require_goal(const Program& program);

}  // namespace udl::cli
