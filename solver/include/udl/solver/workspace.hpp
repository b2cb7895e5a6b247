// Rules and a state that live across goals, so that a transaction costs what it touches. A call
// that throws leaves both as they were. One thread at a time may use a workspace and its store.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "udl/solver/analysis.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {

class DatabaseFile;

struct WorkspaceOptions {
  /// Bytes for the derived relations that are kept between goals. The indexes of the facts are kept
  /// besides, unless this is 0.
  std::size_t keep = std::size_t{1} << 30U;
  /// Whether to remember each change, for `undo`.
  bool undoable = false;
};

struct LoadOptions {
  /// The rules of a file replace those that it gave before, and the facts in its text, like those
  /// of `#input`, fill only new tables of a database.
  bool is_file = true;
  /// As for `load_facts`.
  std::string encoding{};
  Limits limits{};
};

/// What `Workspace::undo` did.
struct Undone {
  Outcome facts{};
  std::vector<Rule> removed_rules{};
  std::vector<Rule> restored_rules{};
};

/// How often goals were spared work.
struct Reuse {
  /// A goal took the plan of an earlier one.
  std::size_t plans = 0;
  /// A derived relation was read as it had been kept.
  std::size_t kept = 0;
  /// One was brought up to date from new rows alone.
  std::size_t continued = 0;
};

class Workspace {
 public:
  /// The state is in memory, and starts as `program.facts`. `store` must outlive this object.
  /// Throws InputError as `check_program` does.
  Workspace(Store& store, Program program, const WorkspaceOptions& options = {});
  /// The state is in `database`, which must outlive this object too. Link `udatalog::storage`.
  Workspace(Store& store, Program program, DatabaseFile& database,
            const WorkspaceOptions& options = {});
  Workspace(Workspace&& other) noexcept;
  Workspace& operator=(Workspace&& other) noexcept;
  ~Workspace();

  /// These do to the state what the functions of transaction.hpp do to `Program::facts`.
  Outcome run(const Goal& goal, const Options& options = {});
  Outcome dry_run(const Goal& goal, const Options& options = {});
  Answers answers(const Goal& goal, const Options& options = {});
  /// Throws InputError for facts that do not fit the program.
  void commit(const Outcome& outcome, const Limits& limits = {});

  /// Adds all but the goals of `addition`, as `merge` does. Its facts are inserted.
  void add(Program addition, const Limits& limits = {});
  /// The same, but reads its `#input` files first, and returns the warnings about them. Link
  /// `udatalog::storage`.
  std::vector<Diagnostic> load(Program addition, const LoadOptions& options = {});
  /// Removes the predicate's rules, and its facts unless a database keeps them.
  void forget(Symbol predicate);
  /// Takes back the last call that changed anything. None if no such call is remembered.
  std::optional<Undone> undo(const Limits& limits = {});

  /// The rules and directives. Its `facts` are not the state.
  [[nodiscard]] const Program& program() const;
  /// The program with the facts that `goals` need or, without goals, with all that it names.
  Program snapshot(std::span<const Goal> goals = {}, const Limits& limits = {});
  /// The names of the predicates of the program and of the state.
  std::set<std::string> predicates();
  /// The facts of one predicate, or of all.
  Database facts(std::optional<Symbol> predicate = {}, const Limits& limits = {});

  /// As in analysis.hpp, for the program with this goal alone.
  std::vector<Diagnostic> warnings(const Goal& goal, const Limits& limits = {});
  Admissibility admissibility(const Goal& goal, const Limits& limits = {});

  [[nodiscard]] Reuse reuse() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace udl
