// A set of ground instances of a clause: some variables have values, and the others are open.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/src/unfolding/clause.hpp"

namespace udl::unfolding {

/// One of 64 bits, so that a set of relations has a signature.
constexpr std::uint64_t signature_of(Relation relation) {
  const std::uint64_t key = std::uint64_t{relation.name} * 8 + static_cast<unsigned>(relation.role);
  return std::uint64_t{1} << (key * 0x9E3779B97F4A7C15U >> 58U);
}

class Case {
 public:
  /// The literals of one relation, sorted, each once.
  struct Table {
    Relation relation{};
    std::uint32_t width = 0;
    std::uint32_t begin = 0;
    std::uint32_t rows = 0;
  };

  Case() = default;
  /// All instances of a clause without calls.
  explicit Case(const Clause& clause);

  /// Becomes the part of `whole` in which `variable` is `value`.
  void narrow(const Case& whole, Value variable, Value value);

  /// False if a disequality fails, two updates conflict, or an atom is both needed and negated.
  [[nodiscard]] bool is_possible() const { return possible_; }
  [[nodiscard]] std::span<const Value> head() const { return {cells_.data(), arity_}; }
  /// Ordered by relation.
  [[nodiscard]] std::span<const Table> tables() const { return tables_; }
  [[nodiscard]] const Table* find(Relation relation) const;
  [[nodiscard]] std::span<const Value> row(const Table& table, std::size_t index) const {
    return {cells_.data() + table.begin + index * table.width, table.width};
  }
  [[nodiscard]] bool contains(Relation relation, std::span<const Value> arguments) const;
  /// Whether a Role::Differ literal with these arguments holds in every instance, evidently.
  [[nodiscard]] bool implies_difference(std::span<const Value> pairs) const;

  /// The variables and constants that occur, each once.
  [[nodiscard]] std::vector<Value> values() const;
  [[nodiscard]] bool mentions(Value variable) const;

  [[nodiscard]] std::uint64_t signature() const { return signature_; }
  [[nodiscard]] std::size_t update_count() const { return update_count_; }
  [[nodiscard]] std::size_t update_table_count() const { return update_table_count_; }
  /// Two cases of one clause are the same set of instances if these are equal.
  [[nodiscard]] const std::vector<Value>& cells() const { return cells_; }

 private:
  void open_table(Relation relation, std::size_t width);
  void close_row();
  void close_table();
  void add_difference(std::span<const Value> pairs, Value variable, Value value);

  /// The head; each table's rows and a mark; for each difference, a mark and its pairs.
  std::vector<Value> cells_;
  std::vector<Table> tables_;
  std::size_t arity_ = 0;
  std::size_t differences_begin_ = 0;
  std::size_t update_count_ = 0;
  std::size_t update_table_count_ = 0;
  std::uint64_t signature_ = 0;
  bool possible_ = true;
};

}  // namespace udl::unfolding
