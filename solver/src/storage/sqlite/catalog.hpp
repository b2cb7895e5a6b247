// Which table holds which predicate. The names alone tell, so other programs may add and drop
// tables.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "solver/src/storage/sqlite/table.hpp"
#include "udl/kernel/program.hpp"

namespace udl::sqlite {

inline constexpr int format_version = 1;

class Catalog {
 public:
  /// Throws InputError for a newer format.
  explicit Catalog(Connection& connection);

  /// The name of the predicate's table or view, if it has one.
  [[nodiscard]] std::optional<std::string> table_name(std::string_view predicate) const;
  /// The same for a `#table`. Throws InputError if there is none.
  [[nodiscard]] std::string table_name(const TableBinding& binding) const;
  [[nodiscard]] Table describe(const std::string& name) const;
  /// Throws InputError if the table lacks one of the columns.
  [[nodiscard]] Table describe(const TableBinding& binding) const;
  [[nodiscard]] bool is_view_or_virtual(const std::string& name) const;
  /// Whether a foreign key leads from the table or to it.
  [[nodiscard]] bool has_foreign_keys(const std::string& name);
  /// A table of the file whose name could have been mistyped as this one.
  [[nodiscard]] std::optional<std::string> table_near(std::string_view name) const;
  /// Only such a table can be taken for that of two predicates.
  [[nodiscard]] bool has_capitalised_names() const { return !capitalised_.empty(); }
  /// For each table and view, the predicate that it would hold, which may be no valid name.
  [[nodiscard]] std::set<std::string> predicates() const;

  /// `columns` are used if they are distinct and as many as the arity. A table that is not
  /// `plain` has columns without a type, which keep any cell as it is.
  void create(std::string_view predicate, std::size_t arity, std::vector<std::string> columns,
              bool plain);
  /// Records the format version, if the file does not have it yet.
  void stamp();
  void start_transaction() { created_.clear(); }

 private:
  void add(const std::string& table, std::string definition);
  void check_version();
  [[nodiscard]] bool has_conflict_clause(const std::string& name) const;

  Connection& connection_;
  /// Each table and view with its SQL.
  std::map<std::string, std::string> definitions_;
  std::map<std::string, std::string, std::less<>> table_of_predicate_;
  /// Tables that start with a capital, as no predicate does, by their name in lower case.
  std::map<std::string, std::string> capitalised_;
  /// The tables that this transaction has made.
  std::set<std::string> created_;
  std::map<std::string, bool> foreign_keys_;
  // These are in lower case, because SQLite ignores the case of names.
  std::set<std::string> taken_names_;
  std::set<std::string> with_unique_index_;
  /// The SQL of each table's triggers.
  std::map<std::string, std::string> triggers_;
};

}  // namespace udl::sqlite
