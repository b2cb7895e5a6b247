#include "udl/solver/database_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "solver/internal/dependencies.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/goal_transaction.hpp"
#include "solver/src/transactions/phases.hpp"

namespace udl {
namespace storage {
namespace {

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
using sqlite::OpenFile;
using sqlite::StoredFacts;
using sqlite::Transaction;

DatabaseFile::DatabaseFile(Store& store, std::string path, DatabaseOptions options)
    : implementation_(new Implementation{{store, std::move(path), std::move(options)}}) {}
DatabaseFile::DatabaseFile(DatabaseFile&& other) noexcept = default;
DatabaseFile& DatabaseFile::operator=(DatabaseFile&& other) noexcept = default;
DatabaseFile::~DatabaseFile() = default;

std::vector<Diagnostic> DatabaseFile::load_facts(Program& program,
                                                 const std::vector<std::string>& folders,
                                                 const Limits& limits,
                                                 const std::string& encoding) {
  OpenFile& self = implementation_->file;
  std::vector<Diagnostic> notes;
  auto files = storage::data_files(self.store(), program, folders, notes, encoding);
  const sqlite::Predicates predicates = predicates_of(self.store(), program);
  std::set<Symbol> passed;
  Database stored;
  {
    Transaction transaction(self, Access::Read, limits);
    StoredFacts state(transaction, program);
    state.check_names(predicates);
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
                                                self.store().text(predicate), self.path())});
      } else if (state.has_table(predicate)) {
        stored.emplace(predicate, about.arity);
      }
    }
  }
  std::erase_if(files, [&](const storage::DataFile& it) { return passed.contains(it.predicate); });
  storage::load(self.store(), program, files, limits, notes);
  for (const auto& [predicate, no_rows] : stored) {
    // An entry marks the predicate as filled.
    if (!program.facts.try_emplace(predicate, no_rows).first->second.empty()) {
      passed.insert(predicate);
    }
  }
  if (!passed.empty()) {
    notes.push_back(storage::passed_over(self.store(), passed, self.path()));
  }
  return notes;
}

Outcome DatabaseFile::run(const Program& program, const Goal& goal, const Options& options,
                          Outcome* undo) {
  Store& store = implementation_->file.store();
  check_well_formed(store, program, {&goal, 1});
  const Dependencies dependencies(store, program.rules);
  detail::GoalTransaction transaction(*this, program, dependencies, {&goal, 1}, true,
                                      options.limits);
  // The facts are the transaction's, and may be too many to copy.
  const Program rules{
      .universe = transaction.universe(), .rules = program.rules, .sources = program.sources};
  Outcome outcome = dry_run({store, rules, dependencies, goal, options, &transaction.facts()});
  Outcome inverse = transaction.commit(outcome, undo != nullptr);
  if (undo != nullptr) {
    *undo = std::move(inverse);
  }
  return outcome;
}

void DatabaseFile::commit(const Program& program, const Outcome& outcome, const Limits& limits,
                          Outcome* undo) {
  check_well_formed(implementation_->file.store(), program, {});
  Outcome inverse =
      detail::GoalTransaction(*this, program, limits).commit(outcome, undo != nullptr);
  if (undo != nullptr) {
    *undo = std::move(inverse);
  }
}

void DatabaseFile::start_dry_run() { implementation_->file.start_dry_run(); }

Program DatabaseFile::snapshot(const Program& program, std::span<const Goal> goals,
                               const Limits& limits) {
  const Store& store = implementation_->file.store();
  check_well_formed(store, program, goals);
  detail::GoalTransaction transaction(*this, program, Dependencies(store, program.rules), goals,
                                      false, limits);
  Program snapshot{.universe = transaction.universe(),
                   .rules = program.rules,
                   .goals = program.goals,
                   .inputs = program.inputs,
                   .sources = program.sources,
                   .tables = program.tables};
  for (const auto& [predicate, about] : transaction.served()) {
    const Rows* const rows = transaction.facts().rows(predicate);
    snapshot.facts.emplace(predicate, rows == nullptr ? Rows(about.arity) : *rows);
  }
  transaction.commit();
  return snapshot;
}

std::set<std::string> DatabaseFile::predicates() {
  const Limits none;
  const Transaction transaction(implementation_->file, Access::Read, none);
  std::set<std::string> names = transaction.catalog().predicates();
  std::erase_if(names, [](const std::string& name) { return !is_name(name); });
  return names;
}

Database DatabaseFile::dump(const std::vector<std::string>& predicates,
                            std::vector<Diagnostic>* warnings, const Limits& limits) {
  OpenFile& self = implementation_->file;
  Transaction transaction(self, Access::Read, limits);
  if (!transaction.connection().file_exists()) {
    throw transaction.connection().error("there is no such file");
  }
  const sqlite::Catalog& catalog = transaction.catalog();
  const sqlite::Cells& cells = transaction.cells();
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
      throw transaction.connection().error(fmt::format("it has no table for {}", name));
    }
    if (!is_name(name)) {
      leave_out(*table, "no predicate has such a name");
      continue;
    }
    try {
      facts.emplace(self.store().intern(name), cells.read(catalog.describe(*table)).rows);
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
