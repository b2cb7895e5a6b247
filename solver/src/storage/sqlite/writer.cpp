#include "solver/src/storage/sqlite/writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "solver/src/storage/sqlite/carried.hpp"
#include "solver/src/storage/sqlite/rows.hpp"
#include "solver/src/storage/sqlite/table_change.hpp"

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

class Writer {
 public:
  Writer(StoredFacts& facts, std::vector<Rule> clauses, bool saves)
      : facts_(facts),
        transaction_(facts.transaction()),
        cells_(transaction_.cells()),
        catalog_(transaction_.catalog()),
        store_(cells_.store()),
        program_(facts.program()),
        options_(transaction_.file().options()),
        flow_(store_, std::move(clauses), Flow::Negations::Skip),
        saves_(saves) {}

  Outcome write(const Outcome& outcome);

 private:
  void create(Symbol predicate, std::size_t arity, bool plain);
  void plan(const Outcome& outcome);
  /// Null for a plain table or none.
  TableChange* change_of(Symbol predicate, std::size_t arity);
  /// Makes the table if need be. Returns the classes that the cells carry over.
  std::vector<Classes> prepare_to_insert(Symbol predicate, const Rows& rows);
  void warn_of_fractions(const Table& table, const Rows& rows, std::span<const Classes> carried);
  [[nodiscard]] bool holds_null(const Rows& rows) const;
  void record(Database& changed, Symbol predicate, Rows rows);

  StoredFacts& facts_;
  Transaction& transaction_;
  const Cells& cells_;
  Catalog& catalog_;
  Store& store_;
  const Program& program_;
  const DatabaseOptions& options_;
  const Flow flow_;
  bool saves_;
  std::map<Symbol, TableChange> changes_;
  DeletedRows deleted_;
};

Outcome Writer::write(const Outcome& outcome) {
  for (const auto& [predicate, rows] : program_.facts) {
    if (!facts_.has_table(predicate)) {
      create(predicate, rows.arity(), true);
      change_plain_table(cells_, *facts_.table_of(predicate), Change::Insert, rows);
    }
  }
  if (outcome.saved && outcome.saved->cascaded) {
    transaction_.warn(
        "the facts are taken back, but not the other rows that foreign keys or triggers deleted or "
        "set along with them");
  }
  plan(outcome);
  const auto saved = std::make_shared<detail::SavedCells>();
  const std::size_t indirect_changes = transaction_.connection().indirect_changes();
  Outcome undo;
  const auto in_users_tables = [&](void (TableChange::*step)()) {
    for (auto& [predicate, change] : changes_) {
      (change.*step)();
    }
  };
  const auto in_plain_tables = [&](Change change, const Database& facts, Database& changed) {
    for (const auto& [predicate, rows] : facts) {
      if (const Table* const table = facts_.table_of(predicate);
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
  saved->cascaded =
      options_.foreign_keys && transaction_.connection().indirect_changes() > indirect_changes;
  in_plain_tables(Change::Insert, outcome.insertions, undo.deletions);
  in_users_tables(&TableChange::insert_rows);

  for (auto& [predicate, change] : changes_) {
    record(undo.insertions, predicate, change.deleted());
    record(undo.deletions, predicate, change.inserted());
    saved->of_predicate.emplace(predicate, std::move(change).saved());
  }
  undo.saved = saved;
  return undo;
}

void Writer::plan(const Outcome& outcome) {
  for (const auto& [predicate, rows] : outcome.deletions) {
    if (TableChange* const change = change_of(predicate, rows.arity())) {
      deleted_.emplace(predicate, change->plan_deletions(rows));
    }
  }
  for (const auto& [predicate, unordered] : outcome.insertions) {
    const Table* const table = facts_.table_of(predicate, unordered.arity());
    if (unordered.empty() || (table != nullptr && table->plain && !holds_null(unordered))) {
      continue;
    }
    // Rowids are given in this order, which must not depend on the evaluator.
    const Rows rows = sorted(store_, unordered);
    const std::vector<Classes> carried = prepare_to_insert(predicate, rows);
    if (TableChange* const change = change_of(predicate, rows.arity())) {
      change->plan_insertions(rows, carried, saved_rows(outcome, predicate));
      change->plan_updates(options_.foreign_keys);
    }
  }
}

std::vector<Classes> Writer::prepare_to_insert(Symbol predicate, const Rows& rows) {
  std::vector<Classes> carried = carried_classes(facts_, flow_, deleted_, predicate, rows);
  if (!facts_.has_table(predicate)) {
    create(predicate, rows.arity(), suits_plain_table(cells_, rows, carried));
  }
  const auto is_null = [](Classes classes) { return (classes & only(StorageClass::Null)).any(); };
  if (facts_.table_of(predicate)->plain && std::ranges::any_of(carried, is_null)) {
    transaction_.warn(
        fmt::format("table {} holds only texts, so a NULL goes into it as the text '{}'",
                    facts_.table_of(predicate)->name, options_.null_text));
  }
  warn_of_fractions(*facts_.table_of(predicate), rows, carried);
  return carried;
}

void Writer::warn_of_fractions(const Table& table, const Rows& rows,
                               std::span<const Classes> carried) {
  for (std::size_t at = 0; at < carried.size(); ++at) {
    const Column& column = table.column_of(at % rows.arity());
    if (column.affinity == Affinity::None && carried[at].none() &&
        cells_.is_unusual_fraction(rows.cells()[at])) {
      transaction_.warn(fmt::format(
          "table {}, column {}: \"{}\" goes in as a text, since as a number it would read back "
          "differently; a REAL column takes any spelling",
          table.name, column.name, store_.text(rows.cells()[at])));
      return;
    }
  }
}

TableChange* Writer::change_of(Symbol predicate, std::size_t arity) {
  const Table* const table = facts_.table_of(predicate, arity);
  if (table == nullptr || is_changed_by_key(*table)) {
    return nullptr;
  }
  return &changes_.try_emplace(predicate, cells_, *table, saves_).first->second;
}

bool Writer::holds_null(const Rows& rows) const {
  const auto null = store_.find(options_.null_text);
  return null && std::ranges::find(rows.cells(), *null) != rows.cells().end();
}

void Writer::record(Database& changed, Symbol predicate, Rows rows) {
  if (rows.empty()) {
    return;
  }
  TableReader& reader = *facts_.reader_of(predicate);
  const Table& table = reader.table();
  reader.note_changes(rows.size());
  changed.emplace(predicate, std::move(rows));
  catalog_.stamp();
  const bool has_foreign_keys = catalog_.has_foreign_keys(table.name);
  transaction_.note_write(table.triggered || table.computed ||
                          (has_foreign_keys && options_.foreign_keys));
  if (has_foreign_keys && !options_.foreign_keys) {
    transaction_.warn(
        fmt::format("table {} has foreign keys, which only --foreign-keys enforces", table.name));
  }
}

void Writer::create(Symbol predicate, std::size_t arity, bool plain) {
  // A table made without the file's facts would keep them out for good.
  require_loaded(program_, predicate);
  const std::string_view name = store_.text(predicate);
  if (const auto near = catalog_.table_near(name)) {
    transaction_.warn(fmt::format("{} gets a new table; did you mean {}?", name, *near));
  }
  catalog_.stamp();
  transaction_.note_write(false);
  const auto input = std::ranges::find(program_.inputs, predicate, &Input::predicate);
  catalog_.create(name, arity,
                  input == program_.inputs.end() ? std::vector<std::string>() : input->columns,
                  plain);
}

}  // namespace

Outcome write(StoredFacts& facts, const Outcome& outcome, std::vector<Rule> clauses, bool saves) {
  return Writer(facts, std::move(clauses), saves).write(outcome);
}

}  // namespace udl::sqlite
