// How a cell becomes a constant, which cells a constant matches, and what is written for it.
// A constant and a storage class together give back the cell exactly.
#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/src/storage/sqlite/table.hpp"
#include "udl/kernel/database.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::sqlite {

/// Those that a constant can stand for, in the order of Value's alternatives.
enum class StorageClass : std::uint8_t { Null, Integer, Real, Text };

/// The classes of the cells from which a constant is carried over. None for a new constant.
using Classes = std::bitset<4>;

inline Classes only(StorageClass storage) {
  return Classes().set(static_cast<std::size_t>(storage));
}

/// Facts as a table holds them.
struct TypedRows {
  Rows rows{};
  /// One for each cell. A plain table has none: it keeps constants, not classes.
  std::vector<StorageClass> classes{};
};

class Cells {
 public:
  Cells(Connection& connection, Store& store, std::string_view null_text);

  [[nodiscard]] Connection& connection() const { return connection_; }
  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] bool is_null(Symbol constant) const { return store_.text(constant) == null_text_; }

  /// Adds the query's row, which starts with the table's arguments. Throws InputError, naming table
  /// and column, for a cell that is no constant of the universe.
  void read_row(const Table& table, const Statement& query, TypedRows& typed,
                const Universe& universe = {}) const;
  [[nodiscard]] TypedRows read(const Table& table, const Universe& universe = {}) const;

  /// SQL for the text of the constant in the column `{0}`. For a BLOB it is NULL.
  static constexpr std::string_view constant_in_sql = "udatalog_constant({0})";
  /// Every cell of the column that reads as the constant equals one of these, as SQL compares.
  [[nodiscard]] std::vector<Value> values_in(const Column& column, Symbol constant) const;
  /// Whether cells of several classes read as it.
  [[nodiscard]] bool is_ambiguous(Symbol constant) const;
  /// Whether it is a decimal fraction that no REAL reads as, such as `2.50`.
  [[nodiscard]] bool is_unusual_fraction(Symbol constant) const;
  /// Whether the class that the constant is carried over with has a say in what the column gets.
  [[nodiscard]] bool needs_class(const Column& column, Symbol constant) const;

  /// The constant that the column would give back: in a REAL column, `20` is `"20.0"`.
  [[nodiscard]] Symbol spelling_in(const Column& column, Symbol constant) const;
  /// Throws InputError, with a remedy, if the column would alter it or the classes leave a choice.
  [[nodiscard]] Value to_write(const Table& table, std::size_t argument, Symbol constant,
                               Classes carried) const;

 private:
  /// Every value that reads as the constant, its text first.
  [[nodiscard]] std::vector<Value> values_of(Symbol constant) const;

  Connection& connection_;
  Store& store_;
  std::string_view null_text_;
};

}  // namespace udl::sqlite
