// A program that grows clause by clause. A call that throws leaves it as it was.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "cli/src/program_options.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::cli {

class Workspace {
 public:
  Workspace(Store& store, OpenProgram opened, const Limits& limits);

  /// Without the facts that are in a database.
  [[nodiscard]] const Program& program() const { return opened_.program; }
  [[nodiscard]] const std::string& encoding() const { return opened_.encoding; }
  /// With the facts that the goal needs.
  [[nodiscard]] Program program_for(const Goal& goal, const Limits& limits);
  /// Those of the program and of the database.
  [[nodiscard]] std::set<std::string> predicates();
  [[nodiscard]] Database facts(const std::optional<std::string>& predicate, const Limits& limits);

  enum class From : std::uint8_t {
    /// Its facts are inserted into a database even if that has their table.
    Keyboard,
    /// Its rules replace those that the same file gave before.
    File,
  };
  /// Adds all but the goals.
  void add(Program addition, From from, const Limits& limits);
  /// Removes the predicate's rules, and its facts unless a database keeps them.
  void forget(Symbol predicate);

  /// Reports the goal's warnings, and those of the rules that are not reported yet.
  void warn(const Goal& goal, const Limits& limits);
  Outcome run(const Goal& goal, const Options& options);

  /// What taking back an entry did.
  struct Undone {
    Outcome facts{};
    std::vector<Rule> removed_rules{};
    std::vector<Rule> restored_rules{};
  };
  /// Takes back the last entry that changed anything.
  std::optional<Undone> undo(const Limits& limits);

 private:
  /// The way back to the program before an entry.
  struct Undo {
    Outcome facts{};
    /// That program without its rows, and without the first `same_rules`, which the entry left.
    /// None after a goal, which changes only facts.
    std::optional<Program> outline{};
    std::size_t same_rules = 0;
  };

  void pass_over_stored(Program& file);
  void replace_program(Program next, Outcome undo);

  Store& store_;
  OpenProgram opened_;
  std::vector<Undo> undos_;
  std::set<std::string> warned_;
};

}  // namespace udl::cli
