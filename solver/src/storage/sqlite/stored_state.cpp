// Where a predicate's facts come from, and where a goal's changes go.
#include "solver/src/storage/sqlite/stored_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/sqlite/rows.hpp"

namespace udl::sqlite {
namespace {

bool is_changed_by_key(const Table& table) { return table.plain || table.arity() == 0; }

/// Whether a plain table would give back each cell with its class.
bool suits_plain_table(const Cells& cells, const Rows& rows, std::span<const Classes> carried) {
  for (std::size_t at = 0; at < carried.size(); ++at) {
    const bool null_text =
        carried[at] == only(StorageClass::Text) && cells.is_null(rows.cells()[at]);
    if (carried[at].any() && !null_text) {
      return false;
    }
  }
  return true;
}

const SavedRows* saved_rows(const Outcome& outcome, Symbol predicate) {
  return outcome.saved && outcome.saved->of_predicate.contains(predicate)
             ? &outcome.saved->of_predicate.at(predicate)
             : nullptr;
}

}  // namespace

StoredState::StoredState(Transaction& transaction, Store& store, const Program& program,
                         const Predicates& predicates, const DatabaseOptions& options)
    : transaction_(transaction),
      store_(store),
      program_(program),
      options_(options),
      catalog_(transaction),
      cells_(transaction, store, options.null_text) {
  for (const TableBinding& binding : program.tables) {
    tables_.emplace(binding.predicate, catalog_.describe(binding));
  }
  std::map<std::string, Symbol> owners;
  for (const auto& [predicate, about] : predicates) {
    const auto table = catalog_.table_name(store.text(predicate));
    if (table && !about.intensional && !tables_.contains(predicate) &&
        !owners.emplace(*table, predicate).second) {
      throw transaction.error(
          fmt::format("table {} could hold {} or {}; give it the name of one of them", *table,
                      store.text(owners[*table]), store.text(predicate)));
    }
  }
}

bool StoredState::has_table(Symbol predicate) const {
  return tables_.contains(predicate) || catalog_.table_name(store_.text(predicate)).has_value();
}

const Table* StoredState::table_of(Symbol predicate, std::optional<std::size_t> arity) {
  const std::string_view name = store_.text(predicate);
  if (!has_table(predicate)) {
    return nullptr;
  }
  if (!tables_.contains(predicate)) {
    tables_.emplace(predicate, catalog_.describe(catalog_.table_name(name).value()));
  }
  const Table& table = tables_.at(predicate);
  if (arity && table.arity() != *arity) {
    const auto binding = std::ranges::find(program_.tables, predicate, &TableBinding::predicate);
    const std::string columns =
        fmt::format("{}: {}", counted(table.arity(), "column"), table.each(table.arguments, "{0}"));
    throw transaction_.error(
        fmt::format("{} has {}, but {}table {} has {}", name, counted(*arity, "argument"),
                    table.bound ? "its #" : "", table.name, table.arity() == 0 ? "none" : columns),
        table.bound ? binding->location : Location());
  }
  return &table;
}

bool StoredState::needs_filling() const {
  return std::ranges::any_of(program_.facts, [&](const auto& it) { return !has_table(it.first); });
}

Rows StoredState::read(Symbol predicate, std::size_t arity, bool carried) {
  if (const Table* const table = table_of(predicate, arity)) {
    TypedRows typed = cells_.read(*table, program_.universe);
    if (carried && (!table->plain || holds_null(typed.rows))) {
      seen_.read.emplace(predicate, typed);
    }
    return std::move(typed.rows);
  }
  require_loaded(program_, predicate);
  const auto facts = program_.facts.find(predicate);
  return facts == program_.facts.end() ? Rows(arity) : facts->second;
}

void StoredState::check_joins(const std::vector<Rule>& clauses) {
  if (std::ranges::all_of(tables_, [](const auto& entry) { return entry.second.plain; })) {
    return;
  }
  const Flow flow(store_, clauses, Flow::Negations::Follow);
  for (const auto& [variables, uses] : flow.all_uses()) {
    std::map<Affinity, std::pair<std::string, Flow::Use>> columns;
    for (const Flow::Use& use : uses) {
      const Table* const table =
          table_of(store_.predicate(use.atom), store_.children(use.atom).size());
      if (table != nullptr && store_.kind(use.atom) == Kind::Atom) {
        const Column& column = table->column_of(use.argument);
        columns.try_emplace(column.affinity, table->name + "." + column.name, use);
      }
    }
    if (columns.contains(Affinity::Integer) && columns.contains(Affinity::Real)) {
      const auto& [real, use] = columns.at(Affinity::Real);
      warn(
          fmt::format("one variable stands for the INTEGER column {} and the REAL column {}, but 7 "
                      "and \"7.0\" are different constants; a view can CAST one of them",
                      columns.at(Affinity::Integer).first, real),
          flow.clauses()[use.clause].origin.of(use.atom));
    }
  }
}

Outcome StoredState::write(const Outcome& outcome, std::vector<Rule> clauses, bool saves) {
  for (const auto& [predicate, rows] : program_.facts) {
    if (!has_table(predicate)) {
      create(predicate, rows.arity(), true);
      change_plain_table(cells_, *table_of(predicate), Change::Insert, rows);
    }
  }
  Changes changes = plan(outcome, Flow(store_, std::move(clauses), Flow::Negations::Skip), saves);
  Outcome undo;
  const auto in_users_tables = [&](void (TableChange::*step)()) {
    for (auto& [predicate, change] : changes) {
      (change.*step)();
    }
  };
  const auto in_plain_tables = [&](Change change, const Database& facts, Database& changed) {
    for (const auto& [predicate, rows] : facts) {
      if (const Table* const table = table_of(predicate);
          table != nullptr && is_changed_by_key(*table)) {
        record(changed, predicate, change_plain_table(cells_, *table, change, rows));
      }
    }
  };
  in_users_tables(&TableChange::try_updates);
  // Deleting first frees the keys of a user's table for the rows that replace these.
  in_plain_tables(Change::Delete, outcome.deletions, undo.insertions);
  in_users_tables(&TableChange::delete_rows);
  in_users_tables(&TableChange::finish_updates);
  in_plain_tables(Change::Insert, outcome.insertions, undo.deletions);
  in_users_tables(&TableChange::insert_rows);

  const auto saved = std::make_shared<detail::SavedCells>();
  for (auto& [predicate, change] : changes) {
    record(undo.insertions, predicate, change.deleted());
    record(undo.deletions, predicate, change.inserted());
    saved->of_predicate.emplace(predicate, std::move(change).saved());
  }
  undo.saved = saved;
  return undo;
}

StoredState::Changes StoredState::plan(const Outcome& outcome, const Flow& flow, bool saves) {
  Changes changes;
  for (const auto& [predicate, rows] : outcome.deletions) {
    if (TableChange* const change = change_of(changes, predicate, rows.arity(), saves)) {
      seen_.deleted.emplace(predicate, change->plan_deletions(rows));
    }
  }
  for (const auto& [predicate, unordered] : outcome.insertions) {
    const Table* const table = table_of(predicate, unordered.arity());
    if (unordered.empty() || (table != nullptr && table->plain && !holds_null(unordered))) {
      continue;
    }
    // Rowids are given in this order, which must not depend on the evaluator.
    const Rows rows = sorted(store_, unordered);
    const std::vector<Classes> carried = prepare_to_insert(predicate, rows, flow);
    if (TableChange* const change = change_of(changes, predicate, rows.arity(), saves)) {
      const SavedRows* const saved = saved_rows(outcome, predicate);
      change->plan_insertions(rows, carried, saved);
      change->plan_updates(options_.foreign_keys);
      if (saved != nullptr && saved->cascaded && options_.foreign_keys) {
        warn(
            fmt::format("the rows of table {} are back, but not what their deletion changed "
                        "through foreign keys or triggers",
                        table_of(predicate)->name));
      }
    }
  }
  return changes;
}

std::vector<Classes> StoredState::prepare_to_insert(Symbol predicate, const Rows& rows,
                                                    const Flow& flow) {
  std::vector<Classes> carried = carried_classes(cells_, flow, seen_, predicate, rows);
  if (!has_table(predicate)) {
    create(predicate, rows.arity(), suits_plain_table(cells_, rows, carried));
  }
  const auto is_null = [](Classes classes) { return (classes & only(StorageClass::Null)).any(); };
  if (table_of(predicate)->plain && std::ranges::any_of(carried, is_null)) {
    warn(fmt::format("table {} holds only texts, so a NULL goes into it as the text '{}'",
                     table_of(predicate)->name, options_.null_text));
  }
  return carried;
}

TableChange* StoredState::change_of(Changes& changes, Symbol predicate, std::size_t arity,
                                    bool saves) {
  const Table* const table = table_of(predicate, arity);
  if (table == nullptr || is_changed_by_key(*table)) {
    return nullptr;
  }
  return &changes.try_emplace(predicate, cells_, *table, saves).first->second;
}

bool StoredState::holds_null(const Rows& rows) const {
  const auto null = store_.find(options_.null_text);
  return null && std::ranges::find(rows.cells(), *null) != rows.cells().end();
}

void StoredState::record(Database& changed, Symbol predicate, Rows rows) {
  if (rows.empty()) {
    return;
  }
  changed.emplace(predicate, std::move(rows));
  catalog_.stamp();
  const std::string& table = table_of(predicate)->name;
  if (!options_.foreign_keys && catalog_.has_foreign_keys(table)) {
    warn(fmt::format("table {} has foreign keys, which only --foreign-keys enforces", table));
  }
}

void StoredState::create(Symbol predicate, std::size_t arity, bool plain) {
  // A table made without the file's facts would keep them out for good.
  require_loaded(program_, predicate);
  const std::string_view name = store_.text(predicate);
  if (const auto near = catalog_.table_near(name)) {
    warn(fmt::format("{} gets a new table; did you mean {}?", name, *near));
  }
  catalog_.stamp();
  const auto input = std::ranges::find(program_.inputs, predicate, &Input::predicate);
  catalog_.create(name, arity,
                  input == program_.inputs.end() ? std::vector<std::string>() : input->columns,
                  plain);
}

void StoredState::warn(std::string message, Location location) {
  warnings_.push_back({Severity::Warning, std::move(location), std::move(message)});
}

}  // namespace udl::sqlite
