// The extensional state in an SQLite file, one table for each predicate. Link `udatalog::storage`.
// A call that throws, InputError or LimitReached, leaves the file as it was.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {

namespace detail {
class GoalTransaction;
}

struct DatabaseOptions {
  /// Gives a program without a finite universe the constants of its text, goals and tables.
  bool finite = false;
  /// How long to wait for a lock whose holder writes nothing.
  std::chrono::milliseconds wait = std::chrono::seconds(10);
  /// The constant that NULL reads as.
  std::string null_text = "null";
  /// Whether each transaction must leave the foreign keys satisfied.
  bool foreign_keys = false;
  /// Told each warning once, after its transaction has ended. For a goal with `Options::on_costs`,
  /// it is also told which index is missing, as a note.
  std::function<void(const Diagnostic&)> on_warning{};
};

/// A predicate's facts are the rows of its table. Only while it has no table are they those of
/// `Program::facts`, with which the next transaction fills a new one.
class DatabaseFile {
 public:
  /// The first transaction that can write makes the file, which then stays open, without locks
  /// between transactions. `store` must outlive this object.
  DatabaseFile(Store& store, std::string path, DatabaseOptions options = {});
  DatabaseFile(DatabaseFile&& other) noexcept;
  DatabaseFile& operator=(DatabaseFile&& other) noexcept;
  ~DatabaseFile();

  /// `udl::load_facts` for the predicates that have no table. Notes say what is passed over.
  std::vector<Diagnostic> load_facts(Program& program, const std::vector<std::string>& folders = {},
                                     const Limits& limits = {}, const std::string& encoding = {});

  /// Runs the goal as one SQLite transaction, which is on the disk when this returns.
  /// `undo` is given the outcome whose commit takes back what really changed.
  Outcome run(const Program& program, const Goal& goal, const Options& options = {},
              Outcome* undo = nullptr);

  /// Makes the outcome's deletions and insertions as one transaction. `undo` is as for `run`.
  void commit(const Program& program, const Outcome& outcome = {}, const Limits& limits = {},
              Outcome* undo = nullptr);

  /// Leaves the file alone from here on: the next transaction that can write makes a temporary
  /// copy, and all later calls work on that.
  void start_dry_run();

  /// The program with the facts, at one moment, that `goals` need; without goals, with all its
  /// facts. Goals that run on it leave the file alone.
  Program snapshot(const Program& program, std::span<const Goal> goals = {},
                   const Limits& limits = {});

  /// The predicates that have a table or a view.
  std::set<std::string> predicates();

  /// The facts of the named predicates or, without names, of every table and view.
  /// A view that SQLite cannot evaluate is then left out, with a warning.
  Database dump(const std::vector<std::string>& predicates = {},
                std::vector<Diagnostic>* warnings = nullptr, const Limits& limits = {});

 private:
  friend class detail::GoalTransaction;
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace udl
