// A plain table is changed row by row through its key. A user's own table may have no index, and
// its types and collations decide what SQL calls equal, so it is compared by constants, in one
// pass.
#include "solver/src/storage/sqlite/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ranges>
#include <set>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::sqlite {
namespace {

/// Runs `sql` with each row as its parameters, and returns the rows for which it changed something.
Rows run_for_each(const Cells& cells, const std::string& sql, const Rows& rows) {
  Statement statement(cells.connection(), sql);
  Rows effective(rows.arity());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = 0; column < rows.arity(); ++column) {
      statement.bind(column, cells.store().text(rows[row][column]));
    }
    if (statement.run() > 0) {
      effective.add(rows[row]);
    }
  }
  return effective;
}

std::string plain_change(const Table& table, Change change) {
  const std::string name = table.sql_name();
  if (table.arity() == 0) {
    return change == Change::Delete
               ? "DELETE FROM " + name
               : fmt::format("INSERT INTO {0} SELECT 'true' WHERE NOT EXISTS (SELECT * FROM {0})",
                             name);
  }
  const std::string parameters = table.each(table.arguments, "?{1}");
  return change == Change::Delete
             ? fmt::format("DELETE FROM {} WHERE ({}) = ({})", name,
                           table.each(table.arguments, "{0}"), parameters)
             : fmt::format("INSERT OR IGNORE INTO {} VALUES ({})", name, parameters);
}

/// That the column holds one of the constants. Their values go into `temp._values`.
std::string column_condition(const Cells& cells, const Table& table, std::size_t column,
                             const std::set<Symbol>& constants) {
  Statement add(cells.connection(), "INSERT INTO temp._values VALUES (?1, ?2)");
  bool has_null = false;
  for (const Symbol constant : constants) {
    has_null = has_null || cells.is_null(constant);
    for (Value& value : cells.values_in(table.columns[column], constant)) {
      add.bind_all(std::array<Value, 2>{std::move(value), static_cast<std::int64_t>(column)});
      add.run();
    }
  }
  const std::string name = quote_name(table.columns[column].name);
  return fmt::format("({} IN (SELECT +value FROM temp._values WHERE place = {}){})", name, column,
                     has_null ? " OR " + name + " IS NULL" : "");
}

/// A condition that lets an index skip rows that cannot be among the facts. SQLite tries every
/// combination of its columns' values, so it stops where those would far outnumber the facts.
std::string index_condition(const Cells& cells, const Table& table, const Rows& facts) {
  std::string condition = "1";
  const auto index = std::ranges::find_if(
      table.indexes, [&](const Key& key) { return table.argument_in(key.columns[0]).has_value(); });
  if (index == table.indexes.end()) {
    return condition;
  }
  cells.connection().execute("CREATE TABLE IF NOT EXISTS temp._values (value, place)");
  cells.connection().execute("DELETE FROM temp._values");
  std::size_t combinations = 1;
  for (const std::size_t column : index->columns | std::views::take(tuning::longest_lookup_key)) {
    const auto argument = table.argument_in(column);
    std::set<Symbol> constants;
    for (std::size_t row = 0; argument && row < facts.size(); ++row) {
      constants.insert(facts[row][*argument]);
    }
    combinations *= constants.size();
    if (!argument || combinations > tuning::combinations_per_changed_row * facts.size()) {
      break;
    }
    condition += " AND " + column_condition(cells, table, column, constants);
  }
  return condition;
}

}  // namespace

std::string rows_matching(const Cells& cells, const Table& table, const Rows& facts) {
  const auto each = [&](std::string_view pattern) { return table.each(table.arguments, pattern); };
  Connection& connection = cells.connection();
  connection.work_on(table.name);
  const std::string listed = fmt::format("temp._facts{}", table.arity());
  connection.execute(
      fmt::format("CREATE TABLE IF NOT EXISTS {} ({}, PRIMARY KEY ({})) WITHOUT ROWID", listed,
                  each("c{1} TEXT"), each("c{1}")));
  connection.execute("DELETE FROM " + listed);
  run_for_each(cells, fmt::format("INSERT OR IGNORE INTO {} VALUES ({})", listed, each("?{1}")),
               facts);
  return fmt::format("FROM {} WHERE {} AND ({}) IN {}", table.sql_name(),
                     index_condition(cells, table, facts), each(Cells::constant_in_sql), listed);
}

Rows change_plain_table(const Cells& cells, const Table& table, Change change, const Rows& rows) {
  cells.connection().work_on(table.name);
  // In the order of the key, neighbouring rows share a page.
  return run_for_each(cells, plain_change(table, change), sorted(cells.store(), rows));
}

}  // namespace udl::sqlite
