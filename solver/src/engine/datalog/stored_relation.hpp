// A relation during evaluation: a primary table that has each row once, and whatever other tables
// joins have asked for. Facts that no clause adds to are put in no table until one is asked for.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/datalog/pipeline.hpp"
#include "solver/src/engine/datalog/sample.hpp"
#include "solver/src/engine/datalog/table.hpp"

namespace udl::datalog {

class StoredRelation {
 public:
  StoredRelation(const Relation& declared, Pipeline& pipeline)
      : declared_(&declared), pipeline_(&pipeline) {}

  [[nodiscard]] std::size_t arity() const { return declared_->arity; }
  /// Repeated facts may count more than once.
  [[nodiscard]] std::size_t size() const;
  /// As in Sample, for some columns in ascending order.
  [[nodiscard]] double fan_out(const Columns& key);

  /// None before the first call of `primary`.
  [[nodiscard]] const Layout* primary_layout() const {
    return primary_ == nullptr ? nullptr : &primary_->layout();
  }
  /// The first call says which column its sets hold.
  Table& primary(std::size_t set_column);
  Table& primary() { return primary(arity() - 1); }
  /// If the layout has no values, the table may have some.
  [[nodiscard]] const Table* existing(const Layout& layout) const;
  const Table& table(const Layout& layout);

  /// Starts a recursion. Rows are now unseen, and in the primary table alone, until `advance`.
  void start_growing(std::size_t set_column);
  /// The unseen rows, as slices of the primary table that last until the next call.
  Slices advance();
  void stop_growing();

  /// Frees the tables, and returns their rows if they are wanted.
  Rows release();

 private:
  struct Index {
    std::unique_ptr<Table> table;
    /// Lists keep repeats, so if they leave out a column, rows pass through these sets first.
    std::unique_ptr<Table> distinct{};
  };

  Index& add_index(Layout layout);
  void load_facts(Table& table);
  /// Adds slices of the primary table.
  void feed(Slices slices, Index& index);
  void copy(const Table& source, Slices slices, Table& table);
  void take_unseen(Table& table, Buffer<Slice>& out);

  const Relation* declared_;
  Pipeline* pipeline_;
  std::vector<Index> indexes_;
  Table* primary_ = nullptr;
  Buffer<Slice> delta_;
  Sample sample_;
};

}  // namespace udl::datalog
