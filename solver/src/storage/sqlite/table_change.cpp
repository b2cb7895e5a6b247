#include "solver/src/storage/sqlite/table_change.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "kernel/internal/terms.hpp"
#include "solver/src/storage/sqlite/rows.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::sqlite {
namespace {

Fact fact_of(std::span<const Symbol> row) { return {row.begin(), row.end()}; }

bool holds(const Columns& columns, std::size_t column) {
  return std::ranges::find(columns, column) != columns.end();
}

Columns writable_arguments(const Table& table) {
  Columns columns = table.writable();
  std::erase_if(columns, [&](std::size_t column) { return !table.argument_in(column); });
  return columns;
}

/// A constant that comes from a REAL has its spelling already, even if it is `-0.0`.
Fact as_spelled_in(const Cells& cells, const Table& table, std::span<const Symbol> row,
                   std::span<const Classes> carried = {}) {
  Fact fact = fact_of(row);
  for (std::size_t at = 0; at < fact.size(); ++at) {
    if (carried.empty() || carried[at] != only(StorageClass::Real)) {
      fact[at] = cells.spelling_in(table.column_of(at), fact[at]);
    }
  }
  return fact;
}

}  // namespace

TableChange::TableChange(const Cells& cells, Table table, bool saves)
    : cells_(cells),
      connection_(cells.connection()),
      table_(std::move(table)),
      saves_(saves),
      old_{.rows = Rows(table_.arity())},
      inserted_(table_.arity()),
      saved_{.columns = table_.each(table_.all(), "{0}")} {}

const TypedRows& TableChange::plan_deletions(const Rows& facts) {
  Rows spelled(table_.arity());
  for (std::size_t row = 0; row < facts.size(); ++row) {
    spelled.add(as_spelled_in(cells_, table_, facts[row]));
  }
  const Columns locator = table_.locator ? table_.locator->columns : Columns();
  const Columns whole = saves_ ? table_.all() : Columns();
  Columns selected = table_.arguments;
  selected.insert(selected.end(), locator.begin(), locator.end());
  selected.insert(selected.end(), whole.begin(), whole.end());
  Statement query(connection_, fmt::format("SELECT {} {}", table_.each(selected, "{0}"),
                                           rows_matching(cells_, table_, spelled)));
  for (std::size_t row = 0; query.step(); ++row) {
    cells_.read_row(table_, query, old_);
    going_.insert(fact_of(old_.rows[row]));
    if (table_.locator) {
      doomed_.emplace(query.values(table_.arity(), locator.size()), row);
    }
    if (saves_) {
      saved_.rows[fact_of(old_.rows[row])].push_back(
          query.values(selected.size() - whole.size(), whole.size()));
    }
  }
  return old_;
}

void TableChange::plan_insertions(const Rows& facts, std::span<const Classes> carried,
                                  const SavedRows* saved) {
  if (saved != nullptr && saved->columns != saved_.columns) {
    throw connection_.error(fmt::format(
        "table {} has other columns than it had, so its rows cannot be brought back", table_.name));
  }
  for (std::size_t row = 0; row < facts.size(); ++row) {
    const auto classes = carried.subspan(row * facts.arity(), facts.arity());
    NewRow& added =
        new_.emplace_back(NewRow{.fact = as_spelled_in(cells_, table_, facts[row], classes),
                                 .carried = {classes.begin(), classes.end()}});
    if (saved != nullptr && saved->rows.contains(added.fact)) {
      added.saved = &saved->rows.at(added.fact);
    }
    // Two spellings of a number can be deleted and inserted at once. The row stays.
    going_.erase(added.fact);
  }
  std::erase_if(doomed_,
                [&](const auto& row) { return !going_.contains(fact_of(old_.rows[row.second])); });
}

void TableChange::plan_updates(bool foreign_keys) {
  // Unless it is asked for, an UPDATE must not pass by the triggers on DELETE and INSERT.
  if (going_.empty() || new_.empty() || (table_.triggered && !table_.bound && !foreign_keys)) {
    return;
  }
  const std::set<Fact> present = present_among(new_facts());
  for (const Key& key : table_.keys) {
    if (table_.locator && std::ranges::all_of(key.columns, [&](std::size_t column) {
          return holds(table_.arguments, column);
        })) {
      pair_by(key, present);
    }
  }
  const bool has_other_cells = std::ranges::any_of(table_.writable(), [&](std::size_t column) {
    return column != table_.rowid && !holds(table_.arguments, column);
  });
  if (has_other_cells && std::ranges::any_of(new_, [&](const NewRow& row) {
        return !row.has_key && !present.contains(row.fact);
      })) {
    throw connection_.error(
        fmt::format("table {}: no key without a NULL is among the columns {}, so a changed row "
                    "would lose its other cells; "
                    "add a key or the rowid to its #table, or delete and insert in separate goals",
                    table_.name, table_.each(table_.arguments, "{0}")));
  }
}

// SQLite says which keys are the same, as its collations and its numbers have it.
void TableChange::pair_by(const Key& key, const std::set<Fact>& present) {
  const Columns& locator = table_.locator.value().columns;
  const std::string sql = fmt::format("SELECT {} FROM {} WHERE {}", table_.each(locator, "{0}"),
                                      table_.sql_name(), table_.condition(key));
  const Columns writable = writable_arguments(table_);
  for (NewRow& row : new_) {
    if (row.is_update || present.contains(row.fact)) {
      continue;
    }
    Update change{.key = &key, .key_values = values_of(row, key.columns)};
    row.has_key = row.has_key || std::ranges::count(change.key_values, Value()) == 0;
    Statement& query = bound(sql, change.key_values);
    if (!query.step()) {
      continue;
    }
    const auto old = doomed_.extract(query.values(0, locator.size()));
    query.run();
    if (old) {
      std::ranges::copy_if(writable, std::back_inserter(change.columns), [&](std::size_t column) {
        const std::size_t argument = table_.argument_in(column).value();
        return row.fact[argument] != old_.rows[old.mapped()][argument];
      });
      change.values = values_of(row, change.columns);
      updates_.push_back(std::move(change));
      inserted_.add(row.fact);
      row.is_update = true;
    }
  }
}

void TableChange::try_updates() {
  connection_.work_on(table_.name);
  std::erase_if(updates_, [&](const Update& change) {
    return connection_.attempt([&] { update(change); }, table_.triggered);
  });
}

void TableChange::delete_rows() {
  connection_.work_on(table_.name);
  if (!table_.locator && !going_.empty()) {
    connection_.execute("DELETE " + rows_matching(cells_, table_, deleted()));
  } else if (table_.locator) {
    const std::string sql = fmt::format("DELETE FROM {} WHERE {}", table_.sql_name(),
                                        table_.condition(*table_.locator));
    for (const auto& [locator, row] : doomed_) {
      bound(sql, locator).run();
    }
  }
}

void TableChange::finish_updates() {
  // Where each row takes the value of the next, the opposite order succeeds.
  std::ranges::reverse(updates_);
  try_updates();
  std::ranges::reverse(updates_);
  try_updates();
  if (!updates_.empty()) {
    connection_.without_checks([this] { free_unique_values(); });
  }
  for (const Update& change : updates_) {
    update(change);
  }
  if (const std::set<Fact> left = present_among(deleted()); !left.empty()) {
    throw refusal("give up", *left.begin());
  }
}

// SQLite checks a unique key after each row, so rows that swap values first take spare ones.
void TableChange::free_unique_values() {
  std::int64_t spare = -(std::int64_t{1} << 52U);  // Every type of column can hold it.
  for (const Update& change : updates_) {
    Update freeing{.key = change.key, .key_values = change.key_values};
    Columns others = change.columns;
    std::erase_if(others, [&](std::size_t column) { return holds(change.key->columns, column); });
    std::ranges::copy_if(others, std::back_inserter(freeing.columns), [&](std::size_t column) {
      return std::ranges::any_of(table_.keys,
                                 [&](const Key& key) { return holds(key.columns, column); });
    });
    // Else it is an index on an expression, on a generated column or on some of the rows.
    freeing.columns = freeing.columns.empty() ? others : freeing.columns;
    freeing.values.assign(freeing.columns.size(), Value(spare++));
    update(freeing);
  }
}

void TableChange::insert_rows() {
  const Rows facts = new_facts();
  // The triggers of other tables may have inserted some by now.
  std::set<Fact> present = present_among(facts);
  const Columns columns = writable_arguments(table_);
  for (const NewRow& row : new_) {
    if (row.is_update || !present.insert(row.fact).second) {
      continue;
    }
    inserted_.add(row.fact);
    if (row.saved == nullptr) {
      insert(columns, values_of(row, columns));
    } else {
      std::ranges::for_each(*row.saved, [&](const Values& whole) { restore(whole); });
    }
  }
  present = present_among(facts);
  for (const NewRow& row : new_) {
    if (!present.contains(row.fact)) {
      throw refusal("keep", row.fact);
    }
  }
}

void TableChange::restore(Values row) {
  if (table_.rowid) {
    Value& rowid = row[*table_.rowid];
    Statement& taken = bound(fmt::format("SELECT 1 FROM {} WHERE {}", table_.sql_name(),
                                         table_.condition(table_.locator.value())),
                             {rowid});
    if (taken.step()) {
      taken.run();
      rowid = Value();
    }
  }
  const Columns columns = table_.writable();
  Values values;
  for (const std::size_t column : columns) {
    values.push_back(std::move(row[column]));
  }
  insert(columns, values);
}

void TableChange::insert(const Columns& columns, const Values& values) {
  const std::string row = columns.empty()
                              ? "DEFAULT VALUES"
                              : fmt::format("({}) VALUES ({})", table_.each(columns, "{0}"),
                                            table_.each(columns, "?{1}"));
  write("INSERT", fmt::format("INTO {} {}", table_.sql_name(), row), values);
}

void TableChange::update(const Update& change) {
  if (change.columns.empty()) {
    return;
  }
  Values values = change.values;
  values.insert(values.end(), change.key_values.begin(), change.key_values.end());
  write("UPDATE",
        fmt::format("{} SET {} WHERE {}", table_.sql_name(), table_.each(change.columns, "{0} = ?"),
                    table_.condition(*change.key)),
        values);
}

// OR ABORT overrides a table's ON CONFLICT REPLACE, which would delete other facts. But it would
// override the policies inside triggers too, so there it is only rehearsed, without them. A view
// has nothing but its triggers.
void TableChange::write(std::string_view verb, const std::string& rest, const Values& values) {
  const auto strictly = [&] { bound(fmt::format("{} OR ABORT {}", verb, rest), values).run(); };
  if (!table_.triggered || (table_.has_conflict_clause && !table_.locator)) {
    strictly();
    return;
  }
  if (table_.has_conflict_clause) {
    connection_.rehearse(strictly);
  }
  bound(fmt::format("{} {}", verb, rest), values).run();
}

Statement& TableChange::bound(const std::string& sql, const Values& values) {
  Statement& statement = statements_.try_emplace(sql, connection_, sql).first->second;
  statement.bind_all(values);
  return statement;
}

Value TableChange::value_of(const NewRow& row, std::size_t column) const {
  const std::size_t argument = table_.argument_in(column).value();
  return row.saved != nullptr
             ? row.saved->front()[column]
             : cells_.to_write(table_, argument, row.fact[argument], row.carried[argument]);
}

Values TableChange::values_of(const NewRow& row, const Columns& columns) const {
  Values values;
  for (const std::size_t column : columns) {
    values.push_back(value_of(row, column));
  }
  return values;
}

Rows TableChange::deleted() const {
  Rows facts(table_.arity());
  for (const Fact& fact : going_) {
    facts.add(fact);
  }
  return facts;
}

Rows TableChange::new_facts() const {
  Rows facts(table_.arity());
  for (const NewRow& row : new_) {
    facts.add(row.fact);
  }
  return facts;
}

std::set<Fact> TableChange::present_among(const Rows& facts) const {
  std::set<Fact> present;
  if (facts.empty()) {
    return present;
  }
  Statement query(connection_, fmt::format("SELECT {} {}", table_.each(table_.arguments, "{0}"),
                                           rows_matching(cells_, table_, facts)));
  TypedRows found{.rows = Rows(table_.arity())};
  while (query.step()) {
    cells_.read_row(table_, query, found);
    present.insert(fact_of(found.rows[found.rows.size() - 1]));
  }
  return present;
}

InputError TableChange::refusal(std::string_view verb, const Fact& fact) const {
  Store& store = cells_.store();
  return connection_.error(fmt::format(
      "table {} would not {} {} as it is written, because of the types, generated values or "
      "triggers of its columns {}; write the row as the table would hold it, or leave such a "
      "column out with #table",
      table_.name, verb,
      to_string(store, store.atom(store.intern(table_.name), as_constants(fact))),
      table_.each(table_.arguments, "{0}")));
}

}  // namespace udl::sqlite
