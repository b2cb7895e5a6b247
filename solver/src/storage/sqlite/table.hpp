// What the schema says of a table or view, as far as reading and changing it depend on that.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/src/storage/sqlite/connection.hpp"

namespace udl::sqlite {

/// SQL has no table without columns. That of a nullary predicate has this one, and a row if it
/// holds.
inline constexpr std::string_view nullary_column = "_holds";

/// The storage class to which a column converts what it can: sqlite.org/datatype3.html.
enum class Affinity : std::uint8_t { None, Text, Numeric, Integer, Real };

struct Column {
  std::string name;
  Affinity affinity = Affinity::None;
  bool nullable = true;
  bool generated = false;
};

/// Indexes into `Table::columns`.
using Columns = std::vector<std::size_t>;

/// The columns by which an index is sorted, as far as they are not expressions.
struct Key {
  Columns columns{};
  std::vector<std::string> collations{};
  /// The rowid has none.
  std::string index{};
  /// Whether no two rows agree in them, unless one holds a NULL.
  bool unique = true;
};

struct Table {
  std::string name;
  /// All of them, and then the rowid, unless a column stands for it.
  std::vector<Column> columns{};
  std::optional<std::size_t> rowid{};
  /// Those that hold the predicate's arguments.
  Columns arguments{};
  /// The unique ones. The primary key comes first.
  std::vector<Key> keys{};
  /// The key that finds any row. A view or virtual table has none.
  std::optional<Key> locator{};
  /// The `keys`, and then those of the other indexes that hold every row.
  std::vector<Key> indexes{};
  /// Whether it is a view or a virtual table, whose rows can change while the file does not.
  bool computed = false;
  /// Whether it is just as `Catalog::create` makes it: a set of rows of texts.
  bool plain = false;
  bool triggered = false;
  /// Whether an ON CONFLICT clause may decide what a write does.
  bool has_conflict_clause = false;
  /// Whether `#table` names it.
  bool bound = false;

  [[nodiscard]] std::size_t arity() const { return arguments.size(); }
  [[nodiscard]] const Column& column_of(std::size_t argument) const {
    return columns[arguments[argument]];
  }
  [[nodiscard]] std::optional<std::size_t> argument_in(std::size_t column) const;
  [[nodiscard]] Columns all() const;
  /// Those that are not generated.
  [[nodiscard]] Columns writable() const;
  [[nodiscard]] std::string sql_name() const { return "main." + quote_name(name); }
  /// `pattern` for each column, with `{0}` for its quoted name and `{1}` for its number from 1.
  [[nodiscard]] std::string each(const Columns& some, std::string_view pattern,
                                 std::string_view between = ", ") const;
  /// That the key's columns equal the next parameters, as the key compares them.
  [[nodiscard]] std::string condition(const Key& key, std::string_view equals = "=") const;
};

/// The table with its columns, each of them an argument.
Table columns_of(Connection& connection, std::string name);
/// Adds its rowid, keys and indexes. It is no view or virtual table.
void add_keys(Connection& connection, Table& table);

}  // namespace udl::sqlite
