// What a workspace asks of the place where its facts are: memory, or a database.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>

#include "solver/internal/dependencies.hpp"
#include "solver/src/engine/facts.hpp"
#include "solver/src/threads/callback.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {

class DatabaseFile;

namespace engine {
class Kept;
}

/// Evaluates a goal on the facts of one transaction, in the universe that holds for it.
using Evaluate = Callback<Outcome(engine::Facts&, const Universe&)>;

/// A state tells `kept` of every change to its facts, whoever made it, before the next goal is
/// evaluated. `program` is well formed, with the goals. A call that throws changes no fact.
class State {
 public:
  virtual ~State() = default;

  /// One transaction, which commits what `evaluate` gives. `undo` is as for DatabaseFile::run.
  virtual Outcome run(const Program& program, const Dependencies& dependencies, const Goal& goal,
                      const Limits& limits, engine::Kept& kept, Evaluate evaluate,
                      Outcome* undo) = 0;
  /// The same, but it changes nothing.
  virtual Outcome read(const Program& program, const Dependencies& dependencies, const Goal& goal,
                       const Limits& limits, engine::Kept& kept, Evaluate evaluate) = 0;
  virtual void commit(const Program& program, const Outcome& outcome, const Limits& limits,
                      engine::Kept& kept, Outcome* undo) = 0;

  /// As for Workspace.
  virtual Program snapshot(const Program& program, std::span<const Goal> goals,
                           const Limits& limits) = 0;
  virtual Database facts(std::optional<Symbol> predicate, const Limits& limits) = 0;
  /// The names of those that it has a place for, beyond the entries of `Program::facts`.
  virtual std::set<std::string> predicates() = 0;
  /// Gives `program.facts` an entry for each of its predicates that has a table.
  virtual void mark_filled(Program& program, const Limits& limits) = 0;
  /// Null for a state in memory.
  virtual DatabaseFile* database() = 0;
};

}  // namespace udl
