// A plain table is changed row by row through its key. A user's own table may have no index, and
// its types and collations decide what SQL calls equal, so it is compared by constants, in one
// pass.
#include "solver/src/storage/sqlite/rows.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace udl::sqlite {
namespace {

/// Runs `sql` with each row as its parameters, and returns the rows for which it changed something.
Rows run_for_each(const Cells& cells, const std::string& sql, const Rows& rows) {
  Statement statement(cells.transaction(), sql);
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

/// A condition that lets an index skip rows that cannot be among the facts, or else `1`.
/// It is on one column only: with more, SQLite would try every combination of their values.
std::string index_condition(const Cells& cells, const Table& table, const Rows& facts) {
  const auto column = std::ranges::find_if(
      table.indexed, [&](std::size_t indexed) { return table.argument_in(indexed).has_value(); });
  if (column == table.indexed.end()) {
    return "1";
  }
  const std::size_t argument = table.argument_in(*column).value();
  Transaction& transaction = cells.transaction();
  transaction.execute("CREATE TABLE IF NOT EXISTS temp._values (value)");
  transaction.execute("DELETE FROM temp._values");
  Statement add(transaction, "INSERT INTO temp._values VALUES (?1)");
  bool has_null = false;
  for (std::size_t row = 0; row < facts.size(); ++row) {
    has_null = has_null || cells.is_null(facts[row][argument]);
    for (const Value& value : cells.values_of(facts[row][argument])) {
      add.bind_all({&value, 1});
      add.run();
    }
  }
  return table.each({*column}, has_null
                                   ? "({0} IN (SELECT +value FROM temp._values) OR {0} IS NULL)"
                                   : "{0} IN (SELECT +value FROM temp._values)");
}

}  // namespace

std::string rows_matching(const Cells& cells, const Table& table, const Rows& facts) {
  const auto each = [&](std::string_view pattern) { return table.each(table.arguments, pattern); };
  Transaction& transaction = cells.transaction();
  transaction.work_on(table.name);
  const std::string listed = fmt::format("temp._facts{}", table.arity());
  transaction.execute(
      fmt::format("CREATE TABLE IF NOT EXISTS {} ({}, PRIMARY KEY ({})) WITHOUT ROWID", listed,
                  each("c{1} TEXT"), each("c{1}")));
  transaction.execute("DELETE FROM " + listed);
  run_for_each(cells, fmt::format("INSERT OR IGNORE INTO {} VALUES ({})", listed, each("?{1}")),
               facts);
  return fmt::format("FROM {} WHERE {} AND ({}) IN {}", table.sql_name(),
                     index_condition(cells, table, facts), each(Cells::constant_in_sql), listed);
}

Rows change_plain_table(const Cells& cells, const Table& table, Change change, const Rows& rows) {
  cells.transaction().work_on(table.name);
  // In the order of the key, neighbouring rows share a page.
  return run_for_each(cells, plain_change(table, change), sorted(cells.store(), rows));
}

}  // namespace udl::sqlite
