// A goal is one SQLite transaction: it reads the tables that it needs, is evaluated in memory,
// and writes its changes. Nothing of the file is remembered from one transaction to the next.
#include "udl/solver/database_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "kernel/internal/row_order.hpp"
#include "kernel/internal/spelling.hpp"
#include "solver/internal/dependencies.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/sqlite/stored_state.hpp"

namespace udl {
namespace storage {
namespace {

/// What some goals touch.
struct Footprint {
  /// Every predicate of the program and the goals.
  sqlite::Predicates predicates;
  std::set<Symbol> read;
  std::set<Symbol> updated;
  /// The program with these goals and no facts.
  Program bare;
  /// The goals and the rules that they need, as sqlite::Flow takes them.
  std::vector<Rule> clauses{};
};

Footprint footprint_of(const Store& store, const Program& program, std::span<const Goal> goals) {
  check_well_formed(store, program, goals);
  Footprint footprint{.predicates = predicates_of(store, program),
                      .read = {},
                      .updated = {},
                      .bare = {.universe = program.universe,
                               .rules = program.rules,
                               .goals = {goals.begin(), goals.end()},
                               .inputs = program.inputs,
                               .sources = program.sources,
                               .tables = program.tables}};
  footprint.predicates.merge(predicates_of(store, footprint.bare));
  const Dependencies dependencies(store, program.rules);
  for (const Goal& goal : goals) {
    footprint.read.merge(dependencies.needed_by(goal.body));
    footprint.clauses.push_back({.head = truth, .body = goal.body, .origin = goal.origin});
  }
  for (const Symbol predicate : footprint.read) {
    for (const std::size_t rule : dependencies.rules_of(predicate)) {
      footprint.clauses.push_back(program.rules[rule]);
    }
  }
  for (const Rule& clause : footprint.clauses) {
    for (const Term update : clause.body.updates) {
      footprint.updated.insert(store.predicate(update));
    }
  }
  return footprint;
}

Diagnostic passed_over(const Store& store, const std::set<Symbol>& predicates,
                       const std::string& path) {
  std::set<std::string_view> names;
  for (const Symbol predicate : predicates) {
    names.insert(store.text(predicate));
  }
  std::string list;
  for (const std::string_view name : names) {
    list += fmt::format("{}{}", list.empty() ? "" : ", ", name);
  }
  return {
      .severity = Severity::Note,
      .message = fmt::format("the facts that files give for {} are passed over: {} already has {}",
                             list, path, names.size() == 1 ? "its table" : "their tables")};
}

}  // namespace
}  // namespace storage

using sqlite::Access;
using sqlite::StoredState;
using sqlite::Transaction;
using storage::Footprint;

class DatabaseFile::Implementation {
 public:
  Store& store;
  std::string path;
  DatabaseOptions options;
  /// As in memory, a constant stays in the universe when a goal deletes its last fact.
  std::set<Symbol> constants_seen{};
  std::set<std::string> warned{};
  bool dry_run = false;
  sqlite::Connection copy{};

  Transaction begin(Access access, const Limits& limits) {
    if (dry_run && !copy && access == Access::Write) {
      copy = Transaction(path, Access::Read, options, limits).copy();
    }
    return {path, access, options, limits, copy};
  }

  void finish(Transaction& transaction, const StoredState& state) {
    transaction.commit();
    for (const Diagnostic& warning : state.warnings()) {
      if (options.on_warning && warned.insert(warning.message).second) {
        options.on_warning(warning);
      }
    }
  }

  /// Writes the outcome and commits.
  void write(Transaction& transaction, StoredState& state, const Outcome& outcome,
             std::vector<Rule> clauses, Outcome* undo) {
    Outcome inverse = state.write(outcome, std::move(clauses), undo != nullptr);
    finish(transaction, state);
    if (undo != nullptr) {
      *undo = std::move(inverse);
    }
  }

  /// Takes `footprint.bare` away. The goals' changes are to be written if `writes`.
  Program read(StoredState& state, const Program& program, Footprint& footprint, bool writes) {
    const bool finite = options.finite && !program.universe.is_finite();
    Program& snapshot = footprint.bare;
    for (const auto& [predicate, about] : footprint.predicates) {
      if (about.intensional) {
        continue;
      }
      if (finite || snapshot.goals.empty() || footprint.read.contains(predicate)) {
        snapshot.facts.emplace(predicate, state.read(predicate, about.arity, writes));
      } else if (footprint.updated.contains(predicate)) {
        state.table_of(predicate, about.arity);
      }
    }
    state.check_joins(footprint.clauses);
    if (finite) {
      snapshot.universe = universe_of(program, snapshot);
    }
    return std::move(snapshot);
  }

 private:
  Universe universe_of(const Program& program, const Program& snapshot) {
    for (const Program* each : {&program, &snapshot}) {
      const std::vector<Symbol> constants = constants_of(store, *each);
      constants_seen.insert(constants.begin(), constants.end());
    }
    std::vector<Symbol> constants(constants_seen.begin(), constants_seen.end());
    sort_by_text(store, constants);
    return Universe::finite(constants);
  }
};

DatabaseFile::DatabaseFile(Store& store, std::string path, DatabaseOptions options)
    : implementation_(new Implementation{store, std::move(path), std::move(options)}) {}
DatabaseFile::DatabaseFile(DatabaseFile&& other) noexcept = default;
DatabaseFile& DatabaseFile::operator=(DatabaseFile&& other) noexcept = default;
DatabaseFile::~DatabaseFile() = default;

std::vector<Diagnostic> DatabaseFile::load_facts(Program& program,
                                                 const std::vector<std::string>& folders,
                                                 const Limits& limits,
                                                 const std::string& encoding) {
  Implementation& self = *implementation_;
  std::vector<Diagnostic> notes;
  auto files = storage::data_files(self.store, program, folders, notes, encoding);
  const sqlite::Predicates predicates = predicates_of(self.store, program);
  std::set<Symbol> passed;
  Database stored;
  {
    Transaction transaction = self.begin(Access::Read, limits);
    StoredState state(transaction, self.store, program, predicates, self.options);
    for (const storage::DataFile& file : files) {
      if (state.has_table(file.predicate)) {
        passed.insert(file.predicate);
        stored.emplace(file.predicate,
                       file.arity ? *file.arity : state.table_of(file.predicate)->arity());
      }
    }
    for (const auto& [predicate, about] : predicates) {
      if (state.has_table(predicate) && about.intensional) {
        notes.push_back({.severity = Severity::Warning,
                         .message = fmt::format("{} has rules, so its table in {} is not read",
                                                self.store.text(predicate), self.path)});
      } else if (state.has_table(predicate)) {
        stored.emplace(predicate, about.arity);
      }
    }
  }
  std::erase_if(files, [&](const storage::DataFile& it) { return passed.contains(it.predicate); });
  storage::load(self.store, program, files, limits, notes);
  for (const auto& [predicate, no_rows] : stored) {
    // An entry marks the predicate as filled.
    if (!program.facts.try_emplace(predicate, no_rows).first->second.empty()) {
      passed.insert(predicate);
    }
  }
  if (!passed.empty()) {
    notes.push_back(storage::passed_over(self.store, passed, self.path));
  }
  return notes;
}

Outcome DatabaseFile::run(const Program& program, const Goal& goal, const Options& options,
                          Outcome* undo) {
  Implementation& self = *implementation_;
  Footprint footprint = storage::footprint_of(self.store, program, {&goal, 1});
  for (Access access = footprint.updated.empty() ? Access::Read : Access::Write;;
       access = Access::Write) {
    Transaction transaction = self.begin(access, options.limits);
    StoredState state(transaction, self.store, program, footprint.predicates, self.options);
    if (access == Access::Read && state.needs_filling()) {
      continue;
    }
    Outcome outcome = dry_run(
        self.store, self.read(state, program, footprint, access == Access::Write), goal, options);
    self.write(transaction, state, outcome, std::move(footprint.clauses), undo);
    return outcome;
  }
}

void DatabaseFile::commit(const Program& program, const Outcome& outcome, const Limits& limits,
                          Outcome* undo) {
  Implementation& self = *implementation_;
  check_well_formed(self.store, program, {});
  Transaction transaction = self.begin(Access::Write, limits);
  StoredState state(transaction, self.store, program, predicates_of(self.store, program),
                    self.options);
  self.write(transaction, state, outcome, {}, undo);
}

void DatabaseFile::start_dry_run() { implementation_->dry_run = true; }

Program DatabaseFile::snapshot(const Program& program, std::span<const Goal> goals,
                               const Limits& limits) {
  Implementation& self = *implementation_;
  Footprint footprint = storage::footprint_of(self.store, program, goals);
  Transaction transaction = self.begin(Access::Read, limits);
  StoredState state(transaction, self.store, program, footprint.predicates, self.options);
  Program snapshot = self.read(state, program, footprint, false);
  self.finish(transaction, state);
  snapshot.goals = program.goals;
  return snapshot;
}

std::set<std::string> DatabaseFile::predicates() {
  const Limits none;
  Transaction transaction = implementation_->begin(Access::Read, none);
  std::set<std::string> names = sqlite::Catalog(transaction).predicates();
  std::erase_if(names, [](const std::string& name) { return !is_name(name); });
  return names;
}

Database DatabaseFile::dump(const std::vector<std::string>& predicates,
                            std::vector<Diagnostic>* warnings, const Limits& limits) {
  Implementation& self = *implementation_;
  Transaction transaction = self.begin(Access::Read, limits);
  if (!transaction.file_exists()) {
    throw transaction.error("there is no such file");
  }
  const sqlite::Catalog catalog(transaction);
  const sqlite::Cells cells(transaction, self.store, self.options.null_text);
  const auto leave_out = [&](const std::string& table, std::string_view reason) {
    if (warnings != nullptr) {
      warnings->push_back({.severity = Severity::Warning,
                           .message = fmt::format("table {} is left out: {}", table, reason)});
    }
  };
  Database facts;
  for (const std::string& name :
       predicates.empty() ? catalog.predicates() : std::set(predicates.begin(), predicates.end())) {
    const auto table = catalog.table_name(name);
    if (!table) {
      throw transaction.error(fmt::format("it has no table for {}", name));
    }
    if (!is_name(name)) {
      leave_out(*table, "no predicate has such a name");
      continue;
    }
    try {
      facts.emplace(self.store.intern(name), cells.read(catalog.describe(*table)).rows);
    } catch (const sqlite::StatementError& error) {
      if (!predicates.empty() || !catalog.is_view_or_virtual(*table)) {
        throw;
      }
      leave_out(*table, error.diagnostics().front().message);
    }
  }
  transaction.commit();
  return facts;
}

}  // namespace udl
