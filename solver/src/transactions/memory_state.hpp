// A workspace's facts in memory. A commit only appends its changes to a list, and tells the kept
// indexes. The rows catch up when someone reads them whole, or the list has outgrown them.
#pragma once

#include <list>
#include <map>

#include "solver/src/transactions/state.hpp"

namespace udl {

class MemoryState final : public State, private engine::Facts {
 public:
  /// Takes the rows, and leaves their entries empty.
  explicit MemoryState(Database& facts);

  Outcome run(const Program& program, const Dependencies& dependencies, const Goal& goal,
              const Limits& limits, engine::Kept& kept, Evaluate evaluate, Outcome* undo) override;
  Outcome read(const Program& program, const Dependencies& dependencies, const Goal& goal,
               const Limits& limits, engine::Kept& kept, Evaluate evaluate) override;
  void commit(const Program& program, const Outcome& outcome, const Limits& limits,
              engine::Kept& kept, Outcome* undo) override;
  Program snapshot(const Program& program, std::span<const Goal> goals,
                   const Limits& limits) override;
  Database facts(std::optional<Symbol> predicate, const Limits& limits) override;
  std::set<std::string> predicates() override { return {}; }
  void mark_filled(Program& /*program*/, const Limits& /*limits*/) override {}
  DatabaseFile* database() override { return nullptr; }

 private:
  struct Change {
    Symbol predicate{};
    bool inserts = false;
    Rows rows{};
  };
  struct Table {
    Rows rows{};
    /// The oldest first.
    std::list<Change> changes{};
    std::size_t changed_rows = 0;

    void catch_up();
  };

  std::size_t size(Symbol predicate) override;
  const Rows* rows(Symbol predicate) override;
  /// Those of the `rows` that are facts, or else those that are not.
  Database select(const Database& rows, bool present, engine::Kept& kept);

  std::map<Symbol, Table> tables_;
};

}  // namespace udl
