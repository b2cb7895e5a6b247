// A program's extensional predicates inside one transaction on a file.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernel/internal/programs.hpp"
#include "solver/src/storage/sqlite/carried.hpp"
#include "solver/src/storage/sqlite/catalog.hpp"
#include "solver/src/storage/sqlite/table_change.hpp"
#include "udl/solver/database_file.hpp"

namespace udl::sqlite {

using Predicates = std::map<Symbol, Predicate>;

class StoredState {
 public:
  /// Throws InputError for a `#table` that does not fit, and if the names of two `predicates` lead
  /// to one table.
  StoredState(Transaction& transaction, Store& store, const Program& program,
              const Predicates& predicates, const DatabaseOptions& options);

  [[nodiscard]] bool has_table(Symbol predicate) const;
  /// Null if it has none. Throws InputError if it has another width than a given `arity`.
  const Table* table_of(Symbol predicate, std::optional<std::size_t> arity = {});
  /// Whether the program has facts for a predicate without a table.
  [[nodiscard]] bool needs_filling() const;
  /// The rows of its table or, without one, the program's facts. If cells may be `carried` over
  /// from them, their classes are kept for `write`.
  Rows read(Symbol predicate, std::size_t arity, bool carried);
  /// Warns where the clauses, as Flow takes them, join an INTEGER and a REAL column.
  void check_joins(const std::vector<Rule>& clauses);

  /// Fills new tables and makes the changes, which come from `clauses`, if those are known.
  /// Returns the outcome that undoes them, which is exact only with `saves`.
  Outcome write(const Outcome& outcome, std::vector<Rule> clauses, bool saves);

  [[nodiscard]] const std::vector<Diagnostic>& warnings() const { return warnings_; }

 private:
  using Changes = std::map<Symbol, TableChange>;

  void create(Symbol predicate, std::size_t arity, bool plain);
  /// Null for a plain table or none.
  TableChange* change_of(Changes& changes, Symbol predicate, std::size_t arity, bool saves);
  Changes plan(const Outcome& outcome, const Flow& flow, bool saves);
  /// Makes the table if need be. Returns the classes that the cells carry over.
  std::vector<Classes> prepare_to_insert(Symbol predicate, const Rows& rows, const Flow& flow);
  [[nodiscard]] bool holds_null(const Rows& rows) const;
  void record(Database& changed, Symbol predicate, Rows rows);
  void warn(std::string message, Location location = {});

  Transaction& transaction_;
  Store& store_;
  const Program& program_;
  const DatabaseOptions& options_;
  Catalog catalog_;
  Cells cells_;
  std::map<Symbol, Table> tables_;
  SeenRows seen_;
  std::vector<Diagnostic> warnings_;
};

}  // namespace udl::sqlite
