// A database as the state of a workspace.
#include <algorithm>
#include <utility>

#include "solver/src/transactions/workspace.hpp"
#include "udl/solver/database_file.hpp"

namespace udl {
namespace {

class SnapshotFacts final : public engine::Facts {
 public:
  explicit SnapshotFacts(const Database& facts) : facts_(facts) {}

  std::size_t size(Symbol predicate) override {
    const Rows* const found = rows(predicate);
    return found == nullptr ? 0 : found->size();
  }
  const Rows* rows(Symbol predicate) override {
    const auto entry = facts_.find(predicate);
    return entry == facts_.end() ? nullptr : &entry->second;
  }

 private:
  const Database& facts_;
};

class DatabaseState final : public State {
 public:
  DatabaseState(const Store& store, DatabaseFile& file) : store_(store), file_(file) {}

  Outcome run(const Program& program, const Dependencies& /*dependencies*/, const Goal& goal,
              const Options& options, engine::Kept& /*kept*/, Evaluate /*evaluate*/,
              Outcome* undo) override {
    return file_.run(program, goal, options, undo);
  }

  Outcome read(const Program& program, const Dependencies& /*dependencies*/, const Goal& goal,
               const Limits& limits, engine::Kept& kept, Evaluate evaluate) override {
    const Program snapshot = file_.snapshot(program, {&goal, 1}, limits);
    SnapshotFacts facts(snapshot.facts);
    kept.clear();
    return evaluate(facts, snapshot.universe);
  }

  void commit(const Program& program, const Outcome& outcome, const Limits& limits,
              engine::Kept& /*kept*/, Outcome* undo) override {
    file_.commit(program, outcome, limits, undo);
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
  const Store& store_;
  DatabaseFile& file_;
};

}  // namespace

Workspace::Workspace(Store& store, Program program, DatabaseFile& database,
                     const WorkspaceOptions& options)
    : implementation_(std::make_unique<Implementation>(
          store, std::move(program), std::make_unique<DatabaseState>(store, database), options)) {}

}  // namespace udl
