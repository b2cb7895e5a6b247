// A program's extensional predicates inside one transaction on a file: where their facts come from.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "solver/src/engine/facts.hpp"
#include "solver/src/storage/sqlite/open_file.hpp"
#include "udl/kernel/vocabulary.hpp"

namespace udl::sqlite {

using Predicates = std::map<Symbol, Predicate>;

/// Those of a predicate's table or, without one, the program's.
class StoredFacts final : public engine::Facts {
 public:
  /// Throws InputError for a `#table` that does not fit.
  StoredFacts(Transaction& transaction, const Program& program);

  [[nodiscard]] Transaction& transaction() const { return transaction_; }
  [[nodiscard]] const Program& program() const { return program_; }

  /// Throws InputError if the names of two predicates lead to one table.
  void check_names(const Predicates& predicates) const;
  [[nodiscard]] bool has_table(Symbol predicate) const;
  /// Null if it has no table. Throws InputError if that has another width than a given `arity`.
  TableReader* reader_of(Symbol predicate, std::optional<std::size_t> arity = {});
  const Table* table_of(Symbol predicate, std::optional<std::size_t> arity = {});
  /// The predicates whose tables have been asked for, and all of `#table`.
  [[nodiscard]] const std::map<Symbol, TableReader*>& readers() const { return readers_; }
  /// Whether the program has facts for a predicate without a table.
  [[nodiscard]] bool needs_filling() const;
  /// Warns where the clauses, as Flow takes them, join an INTEGER and a REAL column.
  void check_joins(const std::vector<Rule>& clauses);

  /// Lets the functions below see the predicate. To them others have no facts, since the engine
  /// makes up names that a table may happen to have.
  void serve(Symbol predicate, std::size_t arity);

  std::size_t size(Symbol predicate) override;
  const Rows* rows(Symbol predicate) override;
  bool is_in_table(Symbol predicate) override { return served(predicate).table != nullptr; }
  const std::vector<engine::TableIndex>* indexes(Symbol predicate) override;
  std::optional<Rows> find(Symbol predicate, const Adornment& key, const Rows& keys) override;
  void lacks_index(Symbol predicate, const Adornment& bound) override;

 private:
  struct Served {
    TableReader* table = nullptr;
    const Rows* facts = nullptr;
  };

  [[nodiscard]] Served served(Symbol predicate) const;

  Transaction& transaction_;
  Store& store_;
  const Program& program_;
  std::map<Symbol, TableReader*> readers_;
  std::map<Symbol, Served> served_;
};

}  // namespace udl::sqlite
