#include "solver/src/storage/sqlite/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/src/storage/encoding.hpp"

namespace udl::sqlite {
namespace {

Affinity affinity_of(std::string_view declared) {
  const std::string type = storage::lower_case(declared);
  const auto has = [&](std::string_view part) { return type.find(part) != std::string::npos; };
  if (has("int")) {
    return Affinity::Integer;
  }
  if (has("char") || has("clob") || has("text")) {
    return Affinity::Text;
  }
  // Outside a STRICT table, ANY does convert numeric text. Reading back finds where that matters.
  if (has("blob") || type.empty() || type == "any") {
    return Affinity::None;
  }
  return has("real") || has("floa") || has("doub") ? Affinity::Real : Affinity::Numeric;
}

/// Returns whether the index holds rowids, as all do but those of a WITHOUT ROWID table.
bool add_index(Connection& connection, Table& table, std::string_view index, bool unique) {
  constexpr std::int64_t rowid = -1;
  Statement parts(connection, "SELECT cid, coll, key FROM pragma_index_xinfo(?1, 'main')");
  parts.bind(0, index);
  Key key{.index = std::string(index)};
  bool has_rowid = false;
  bool has_expression = false;
  while (parts.step()) {
    const std::int64_t column = parts.integer(0);
    if (parts.integer(2) == 0) {
      has_rowid = has_rowid || column == rowid;
    } else if (column < 0) {
      has_expression = true;
    } else if (!has_expression) {
      key.columns.push_back(static_cast<std::size_t>(column));
      key.collations.emplace_back(parts.text(1));
    }
  }
  key.unique = unique && !has_expression;
  if (!key.columns.empty()) {
    table.indexes.push_back(key);
  }
  if (key.unique) {
    table.keys.push_back(std::move(key));
  }
  return has_rowid;
}

/// The rowid has three names, and a column can take each of them away.
std::optional<std::size_t> add_rowid(Table& table) {
  for (const char* const name : {"rowid", "_rowid_", "oid"}) {
    if (std::ranges::none_of(table.columns, [&](const Column& column) {
          return storage::lower_case(column.name) == name;
        })) {
      table.columns.push_back({.name = name, .affinity = Affinity::Integer});
      return table.columns.size() - 1;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::size_t> Table::argument_in(std::size_t column) const {
  const auto found = std::ranges::find(arguments, column);
  if (found == arguments.end()) {
    return std::nullopt;
  }
  return static_cast<std::size_t>(found - arguments.begin());
}

Columns Table::all() const {
  Columns every(columns.size());
  std::iota(every.begin(), every.end(), 0U);
  return every;
}

Columns Table::writable() const {
  Columns some = all();
  std::erase_if(some, [&](std::size_t column) { return columns[column].generated; });
  return some;
}

std::string Table::each(const Columns& some, std::string_view pattern,
                        std::string_view between) const {
  std::string sql;
  for (std::size_t at = 0; at < some.size(); ++at) {
    sql += at == 0 ? "" : between;
    sql += fmt::format(fmt::runtime(pattern), quote_name(columns[some[at]].name), at + 1);
  }
  return sql;
}

std::string Table::condition(const Key& key, std::string_view equals) const {
  std::string sql;
  for (std::size_t at = 0; at < key.columns.size(); ++at) {
    sql += fmt::format("{}{} {} ? COLLATE {}", at == 0 ? "" : " AND ",
                       quote_name(columns[key.columns[at]].name), equals,
                       quote_name(key.collations[at]));
  }
  return sql;
}

Table columns_of(Connection& connection, std::string name) {
  Table table{.name = std::move(name)};
  // `hidden` is 1 for a virtual table's hidden column, and 2 or 3 for a generated one.
  Statement query(connection,
                  "SELECT name, type, \"notnull\", hidden FROM pragma_table_xinfo(?1, 'main') "
                  "WHERE hidden != 1");
  query.bind(0, table.name);
  while (query.step()) {
    table.arguments.push_back(table.columns.size());
    table.columns.push_back({.name = std::string(query.text(0)),
                             .affinity = affinity_of(query.text(1)),
                             .nullable = query.integer(2) == 0,
                             .generated = query.integer(3) != 0});
  }
  if (table.columns.size() == 1 && table.columns.front().name == nullary_column) {
    table.arguments.clear();
  }
  return table;
}

void add_keys(Connection& connection, Table& table) {
  Statement indexes(connection,
                    "SELECT name, \"unique\", origin = 'pk' FROM pragma_index_list(?1, 'main') "
                    "WHERE NOT partial ORDER BY 3 DESC, 2 DESC, seq DESC");
  indexes.bind(0, table.name);
  bool has_primary_index = false;
  while (indexes.step()) {
    const bool has_rowid = add_index(connection, table, indexes.text(0), indexes.integer(1) != 0);
    if (indexes.integer(2) != 0) {
      has_primary_index = true;
      table.locator = has_rowid ? std::nullopt : std::optional(table.keys.front());
    }
  }
  if (table.locator) {
    return;
  }
  // A primary key without an index is an INTEGER PRIMARY KEY, which is the rowid.
  Statement primary(connection, "SELECT cid FROM pragma_table_xinfo(?1, 'main') WHERE pk");
  primary.bind(0, table.name);
  std::optional<std::size_t> rowid;
  if (!has_primary_index && primary.step()) {
    rowid = static_cast<std::size_t>(primary.integer(0));
  } else {
    rowid = table.rowid = add_rowid(table);
  }
  if (rowid) {
    table.columns[*rowid].nullable = false;
    table.locator = Key{{*rowid}, {"BINARY"}};
    table.keys.insert(table.keys.begin(), *table.locator);
    table.indexes.insert(table.indexes.begin(), *table.locator);
  }
}

}  // namespace udl::sqlite
