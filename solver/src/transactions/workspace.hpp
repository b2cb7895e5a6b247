// The parts of a workspace. Goals are in workspace.cpp, and changes to the program in editing.cpp.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "solver/src/analysis/safety.hpp"
#include "solver/src/engine/engine.hpp"
#include "solver/src/engine/kept.hpp"
#include "solver/src/transactions/state.hpp"
#include "udl/solver/workspace.hpp"

namespace udl {

class Workspace::Implementation {
 public:
  /// Without a `place`, the program's facts are moved to one in memory.
  Implementation(Store& terms, Program first, std::unique_ptr<State> place,
                 const WorkspaceOptions& options);

  /// What is known of the rules. It is dropped when they change.
  struct Analysed {
    Analysed(Store& store, const Program& program, std::size_t budget, Reuse& reuse);

    Dependencies dependencies;
    std::map<Symbol, std::size_t> arities;
    engine::Kept kept;
    /// The universe in which all that is kept holds.
    Universe universe;
    Limits limits_of_safety;
    std::optional<Safety> safety;
  };
  Analysed& analysed();

  /// Throws InputError as `check_program` would, at the cost of the goal alone if it does not.
  void check(const Goal& goal);
  /// Why the facts do not fit the program, if they do not.
  std::optional<std::string> misfit(const Database& facts);

  using Phases = Callback<Outcome(const engine::Query&)>;
  /// Evaluates a goal in a transaction of the state.
  Outcome transact(const Goal& goal, const Options& options, bool commits, Phases phases);
  void commit(const Outcome& outcome, const Limits& limits);

  /// The rules of a file called `replaced` go.
  void add(Program addition, const std::optional<std::string>& replaced, const Limits& limits);
  void forget(Symbol predicate);
  std::optional<Undone> undo(const Limits& limits);

  Store& store;
  /// In memory, `facts` has an empty entry for each predicate of the state.
  Program program;
  std::unique_ptr<State> state;
  Reuse reuse;

 private:
  /// The way back to the workspace before a call.
  struct Undo {
    Outcome facts{};
    /// That program without the first `same_rules`, which the call left. None if only facts
    /// changed.
    std::optional<Program> outline{};
    std::size_t same_rules = 0;
  };

  [[nodiscard]] bool is_in_memory() const { return state->database() == nullptr; }
  std::optional<std::size_t> arity_of(Symbol predicate);
  bool fits(const Goal& goal);
  /// The entries that `program.facts` needs once the outcome is committed.
  [[nodiscard]] Database new_entries(const Outcome& outcome) const;
  /// Makes room, so that nothing can fail after the state has changed. Null if nothing is undone.
  Outcome* prepare(Undo& undo);
  void remember(Undo undo);
  void replace_program(Program next, Outcome changes, const Limits& limits);

  WorkspaceOptions options_;
  std::unique_ptr<Analysed> analysed_;
  std::vector<Undo> undos_;
};

}  // namespace udl
