// A database as the state of a workspace. It tells what is kept of every change to the tables: the
// rows themselves if it knows them, and otherwise which predicates, or all, may have changed.
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "solver/src/storage/goal_transaction.hpp"
#include "solver/src/transactions/workspace.hpp"
#include "udl/solver/database_file.hpp"

namespace udl {
namespace {

using detail::GoalTransaction;

class DatabaseState final : public State {
 public:
  DatabaseState(const Store& store, DatabaseFile& file) : store_(store), file_(file) {}

  Outcome run(const Program& program, const Dependencies& dependencies, const Goal& goal,
              const Limits& limits, engine::Kept& kept, Evaluate evaluate, Outcome* undo) override {
    GoalTransaction transaction(file_, program, dependencies, {&goal, 1}, true, limits);
    catch_up(transaction.facts(), kept);
    Outcome outcome = evaluate(transaction.facts(), transaction.universe());
    finish(transaction, outcome, kept, undo);
    return outcome;
  }

  Outcome read(const Program& program, const Dependencies& dependencies, const Goal& goal,
               const Limits& limits, engine::Kept& kept, Evaluate evaluate) override {
    GoalTransaction transaction(file_, program, dependencies, {&goal, 1}, false, limits);
    catch_up(transaction.facts(), kept);
    Outcome outcome = evaluate(transaction.facts(), transaction.universe());
    transaction.commit();
    return outcome;
  }

  void commit(const Program& program, const Outcome& outcome, const Limits& limits,
              engine::Kept& kept, Outcome* undo) override {
    GoalTransaction transaction(file_, program, limits);
    catch_up(transaction.facts(), kept);
    finish(transaction, outcome, kept, undo);
  }

  Program snapshot(const Program& program, std::span<const Goal> goals,
                   const Limits& limits) override {
    return file_.snapshot(program, goals, limits);
  }

  Database facts(std::optional<Symbol> predicate, const Limits& limits) override {
    std::vector<std::string> names;
    for (const std::string& name : file_.predicates()) {
      if (!predicate || name == store_.text(*predicate)) {
        names.push_back(name);
      }
    }
    return names.empty() ? Database() : file_.dump(names, nullptr, limits);
  }

  std::set<std::string> predicates() override { return file_.predicates(); }
  void mark_filled(Program& program, const Limits& limits) override {
    file_.load_facts(program, {}, limits);
  }
  DatabaseFile* database() override { return &file_; }

 private:
  /// Drops what has changed behind the workspace's back.
  void catch_up(const sqlite::StoredFacts& facts, engine::Kept& kept) {
    const std::uint64_t version = facts.transaction().file().version();
    if (std::exchange(version_, version) != version) {
      kept.clear();
      predicates_of_table_.clear();
    }
    for (const auto& [predicate, reader] : facts.readers()) {
      predicates_of_table_[reader->table().name].insert(predicate);
      if (reader->table().computed) {
        kept.changed(predicate);
      }
    }
  }

  // If anything fails, `version_` stays behind, and the next goal drops all.
  void finish(GoalTransaction& transaction, const Outcome& outcome, engine::Kept& kept,
              Outcome* undo) {
    Outcome inverse = transaction.commit(outcome, undo != nullptr);
    const sqlite::StoredFacts& facts = transaction.facts();
    if (!facts.transaction().has_side_effects()) {
      kept.committed(inverse.deletions, inverse.insertions);
      drop_those_sharing_a_table(facts, inverse.deletions, kept);
      drop_those_sharing_a_table(facts, inverse.insertions, kept);
      version_ = facts.transaction().file().version();
    }
    if (undo != nullptr) {
      *undo = std::move(inverse);
    }
  }

  void drop_those_sharing_a_table(const sqlite::StoredFacts& facts, const Database& changed,
                                  engine::Kept& kept) const {
    for (const auto& [predicate, rows] : changed) {
      const auto sharing = predicates_of_table_.find(facts.readers().at(predicate)->table().name);
      if (sharing == predicates_of_table_.end()) {
        continue;
      }
      for (const Symbol other : sharing->second) {
        if (other != predicate) {
          kept.changed(other);
        }
      }
    }
  }

  const Store& store_;
  DatabaseFile& file_;
  /// That of the file when `kept` was last told of all its changes.
  std::uint64_t version_ = 0;
  /// Those that goals have used since all was dropped.
  std::map<std::string, std::set<Symbol>> predicates_of_table_;
};

}  // namespace

Workspace::Workspace(Store& store, Program program, DatabaseFile& database,
                     const WorkspaceOptions& options)
    : implementation_(std::make_unique<Implementation>(
          store, std::move(program), std::make_unique<DatabaseState>(store, database), options)) {}

}  // namespace udl
