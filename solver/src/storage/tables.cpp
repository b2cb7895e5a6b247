// A plain table is changed row by row through its key. A user's own table may have no index, and
// its types and collations decide what SQL calls equal, so it is compared by text, in one pass.
#include "solver/src/storage/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/storage/encoding.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::storage {
namespace {

Symbol read_cell(Transaction& transaction, Store& store, const Table& table, const Statement& query,
                 std::size_t column, const Universe& universe) {
  const auto at_column = [&](std::string_view what) {
    return transaction.error(
        fmt::format("table {}, column {}: {}", table.name, table.columns[column], what));
  };
  if (const CellType type = query.type(column); type != CellType::Printable) {
    throw at_column(type == CellType::Null ? "a NULL is no constant" : "a BLOB is no constant");
  }
  const std::string_view text = query.text(column);
  if (utf8_length(text) != text.size()) {
    throw at_column("a text is not UTF-8");
  }
  const Symbol symbol = store.intern(text);
  if (universe.is_finite() && !universe.contains(symbol)) {
    throw at_column(outside_universe(store, symbol, universe));
  }
  return symbol;
}

Rows query_rows(Transaction& transaction, Store& store, const Table& table, const std::string& sql,
                const Universe& universe = {}) {
  Statement query(transaction, sql);
  Rows rows(table.arity());
  std::vector<Symbol> row(table.arity());
  const std::string work = fmt::format("table {}", table.name);
  while (query.step()) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      row[column] = read_cell(transaction, store, table, query, column, universe);
    }
    rows.add(row);
    transaction.limits().check_rows(rows.size(), work);
  }
  return rows;
}

/// Runs `sql` with each row as its parameters, and returns the rows for which it changed something.
Rows run_for_each(Transaction& transaction, const Store& store, const std::string& sql,
                  const Rows& rows) {
  Statement statement(transaction, sql);
  Rows effective(rows.arity());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = 0; column < rows.arity(); ++column) {
      statement.bind(column, store.text(rows[row][column]));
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
  const std::string parameters = for_each_column(table.columns, "?{1}");
  return change == Change::Delete
             ? fmt::format("DELETE FROM {} WHERE ({}) = ({})", name,
                           for_each_column(table.columns, "{0}"), parameters)
             : fmt::format("INSERT OR IGNORE INTO {} VALUES ({})", name, parameters);
}

/// Whether SQLite prints some real number like this. Such a text has lost digits of the number.
bool may_be_real(std::string_view text) {
  return text == "Inf" || text == "-Inf" ||
         (text.find('.') != std::string_view::npos &&
          text.find_first_not_of("0123456789.e+-") == std::string_view::npos);
}

/// A condition that lets an index skip rows that cannot be among the changes, or else `1`.
/// It is on one column only: with more, SQLite would try every combination of their values.
std::string index_condition(Transaction& transaction, const Store& store, const Table& table,
                            const Rows& rows) {
  Statement keys(transaction,
                 "SELECT name FROM pragma_table_info(?1, 'main') WHERE pk = 1 UNION ALL "
                 "SELECT c.name FROM pragma_index_list(?1, 'main') AS i, "
                 "pragma_index_info(i.name, 'main') AS c WHERE c.seqno = 0 AND NOT i.partial");
  keys.bind(0, table.name);
  while (keys.step()) {
    const auto column = static_cast<std::size_t>(std::ranges::find(table.columns, keys.text(0)) -
                                                 table.columns.begin());
    bool usable = column < rows.arity();
    for (std::size_t row = 0; usable && row < rows.size(); ++row) {
      usable = !may_be_real(store.text(rows[row][column]));
    }
    if (usable) {
      return fmt::format(
          "{0} IN (SELECT +c{1} FROM temp._changes UNION ALL "
          "SELECT +CAST(c{1} AS INTEGER) FROM temp._changes)",
          quote_name(table.columns[column]), column + 1);
    }
  }
  return "1";
}

Rows change_users_table(Transaction& transaction, Store& store, const Table& table, Change change,
                        const Rows& rows) {
  const auto each = [&](std::string_view pattern) {
    return for_each_column(table.columns, pattern);
  };
  transaction.execute("DROP TABLE IF EXISTS temp._changes");
  transaction.execute(fmt::format("CREATE TABLE temp._changes ({}, PRIMARY KEY ({})) WITHOUT ROWID",
                                  each("c{1} TEXT"), each("c{1}")));
  run_for_each(transaction, store,
               fmt::format("INSERT INTO temp._changes VALUES ({})", each("?{1}")), rows);

  const std::string texts = each("CAST({0} AS TEXT) COLLATE BINARY");
  const std::string matching =
      fmt::format("FROM {} WHERE {} AND ({}) IN temp._changes", table.sql_name(),
                  index_condition(transaction, store, table, rows), texts);
  const std::string present = fmt::format("SELECT DISTINCT {} {}", texts, matching);
  const std::string absent = "SELECT * FROM temp._changes EXCEPT " + present;
  const std::string& to_do = change == Change::Insert ? absent : present;

  Rows effective = query_rows(transaction, store, table, to_do);
  if (effective.empty()) {
    return effective;
  }
  // OR ABORT overrides a table's ON CONFLICT REPLACE, which would delete other facts.
  transaction.execute(change == Change::Insert
                          ? fmt::format("INSERT OR ABORT INTO {} {}", table.sql_name(), absent)
                          : "DELETE " + matching);
  if (const Rows left = query_rows(transaction, store, table, to_do); !left.empty()) {
    const Term fact = store.atom(store.intern(table.name), as_constants(left[0]));
    throw transaction.error(fmt::format(
        "table {} would not {} {} as it is written, because of its column types "
        "or triggers; nothing is changed",
        table.name, change == Change::Insert ? "keep" : "give up", to_string(store, fact)));
  }
  return effective;
}

}  // namespace

Rows read_table(Transaction& transaction, Store& store, const Table& table,
                const Universe& universe) {
  transaction.work_on(table.name);
  return query_rows(transaction, store, table, "SELECT * FROM " + table.sql_name(), universe);
}

Rows change_table(Transaction& transaction, Store& store, const Table& table, Change change,
                  const Rows& rows) {
  transaction.work_on(table.name);
  // In the order of the key, neighbouring rows share a page.
  const Rows ordered = sorted(store, rows);
  if (table.plain || table.arity() == 0) {
    return run_for_each(transaction, store, plain_change(table, change), ordered);
  }
  return change_users_table(transaction, store, table, change, ordered);
}

}  // namespace udl::storage
