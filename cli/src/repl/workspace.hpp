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
  /// Takes back the last transaction that changed a fact, and returns the changes that did so.
  std::optional<Outcome> undo(const Limits& limits);

 private:
  void adopt(Program next, const Outcome& changes, const Limits& limits);
  void drop_undos_of(Symbol predicate);

  Store& store_;
  OpenProgram opened_;
  /// For each transaction that changed a fact, the outcome that takes it back.
  std::vector<Outcome> undos_;
  std::set<std::string> warned_;
};

}  // namespace udl::cli
