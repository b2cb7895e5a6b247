// What the join order knows of a relation's data: a few of its rows, and how often they agree.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "solver/src/engine/datalog/index.hpp"
#include "udl/kernel/database.hpp"

namespace udl::datalog {

class Sample {
 public:
  Sample() = default;
  explicit Sample(const Rows& rows);
  /// The index has every column.
  explicit Sample(const Index& index);

  /// How many rows the relation had.
  [[nodiscard]] std::size_t population() const { return population_; }

  /// How many rows agree on these columns with a row drawn at random. Large groups count for
  /// more than in a plain average, as they do in a join.
  [[nodiscard]] double fan_out(const Columns& key);

 private:
  std::size_t arity_ = 0;
  std::size_t population_ = 0;
  Buffer<Word> cells_;
  std::vector<std::pair<Columns, double>> known_;
};

}  // namespace udl::datalog
