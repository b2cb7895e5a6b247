#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "udl/kernel/allocator.hpp"
#include "udl/kernel/term.hpp"

namespace udl {

/// Rows of constants, all of one width, in one flat array.
class Rows {
 public:
  explicit Rows(std::size_t arity = 0) : arity_(arity) {}
  /// Copies `cells`, row after row. The arity is at least 1.
  Rows(std::size_t arity, const std::vector<Symbol>& cells);

  [[nodiscard]] std::size_t arity() const { return arity_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::span<const Symbol> cells() const { return cells_; }
  [[nodiscard]] std::span<const Symbol> operator[](std::size_t row) const {
    return cells().subspan(row * arity_, arity_);
  }

  /// Both throw std::invalid_argument for another width.
  void add(std::span<const Symbol> row);
  void add(const Rows& rows);
  /// Adds `count` rows and returns their cells, all of which the caller must write.
  [[nodiscard]] std::span<Symbol> extend(std::size_t count);
  void reserve(std::size_t count) { cells_.reserve(count * arity_); }

 private:
  std::size_t arity_;
  std::size_t size_ = 0;
  detail::BulkVector<Symbol> cells_;
};

/// The same rows in the order of their texts, each once.
Rows sorted(const Store& store, const Rows& rows);

/// The facts of each predicate. A row that is there twice means the same as once.
using Database = std::map<Symbol, Rows>;

/// Adds a ground atom.
void add_fact(const Store& store, Database& database, Term fact);
/// Every fact once, as an atom, in the order of their texts.
std::vector<Term> facts_of(Store& store, const Database& database);

}  // namespace udl
