// A program's extensional predicates inside one transaction on a file.
#pragma once

#include <cstddef>
#include <map>

#include "kernel/internal/programs.hpp"
#include "solver/src/storage/catalog.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::storage {

using Predicates = std::map<Symbol, Predicate>;

class StoredState {
 public:
  /// Throws InputError if two of the `predicates` would share a table.
  StoredState(Transaction& transaction, Store& store, const Program& program,
              const Predicates& predicates);

  [[nodiscard]] bool has_table(Symbol predicate) const;
  [[nodiscard]] std::size_t arity_of_table(Symbol predicate) const;
  /// Throws InputError if its table has another width.
  void check_arity(Symbol predicate, std::size_t arity) const;
  /// Whether the program has facts for a predicate without a table.
  [[nodiscard]] bool needs_filling() const;
  /// The rows of its table or, without one, the program's facts.
  [[nodiscard]] Rows read(Symbol predicate, std::size_t arity) const;

  /// Fills new tables, makes the outcome's changes, and returns the outcome that undoes those.
  Outcome write(const Outcome& outcome);

 private:
  Table create(Symbol predicate, std::size_t arity);

  Transaction& transaction_;
  Store& store_;
  const Program& program_;
  Catalog catalog_;
};

}  // namespace udl::storage
