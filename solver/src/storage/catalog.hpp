// Which table holds which predicate. The names alone tell, so other programs may add and drop
// tables.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/src/storage/sqlite.hpp"

namespace udl::storage {

inline constexpr int format_version = 1;

/// SQL has no table without columns. That of a nullary predicate has this one, and a row if it
/// holds.
inline constexpr std::string_view nullary_column = "_holds";

struct Table {
  std::string name;
  std::vector<std::string> columns;
  /// Whether it is just as `Catalog::create` made it: a set of rows of texts.
  bool plain = false;

  [[nodiscard]] std::size_t arity() const;
  [[nodiscard]] std::string sql_name() const { return "main." + quote_name(name); }
};

/// `pattern` for each column, with `{0}` for its quoted name and `{1}` for its number from 1.
std::string for_each_column(std::span<const std::string> columns, std::string_view pattern,
                            std::string_view between = ", ");

class Catalog {
 public:
  /// Throws InputError for a newer format.
  explicit Catalog(Transaction& transaction);

  /// The name of the predicate's table or view, if it has one.
  [[nodiscard]] std::optional<std::string> table_name(std::string_view predicate) const;
  [[nodiscard]] std::optional<Table> find(std::string_view predicate) const;
  /// Throws InputError if the table has another width.
  [[nodiscard]] std::optional<Table> find(std::string_view predicate, std::size_t arity) const;
  /// For each table and view, the predicate that it would hold, which may be no valid name.
  [[nodiscard]] std::set<std::string> predicates() const;

  /// `columns` are used if they are distinct and as many as the arity.
  Table create(std::string_view predicate, std::size_t arity, std::vector<std::string> columns);
  /// Records the format version, if the file does not have it yet.
  void stamp();

 private:
  void add(const std::string& table, std::string definition);
  void check_version();

  Transaction& transaction_;
  /// Each table and view with its SQL.
  std::map<std::string, std::string> definitions_;
  std::map<std::string, std::string, std::less<>> table_of_predicate_;
  /// Tables that start with a capital, as no predicate does, by their name in lower case.
  std::map<std::string, std::string> capitalised_;
  // These two are in lower case, because SQLite ignores the case of names.
  std::set<std::string> taken_names_;
  std::set<std::string> indexed_or_triggered_;
};

}  // namespace udl::storage
