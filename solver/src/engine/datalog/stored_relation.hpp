// A relation during evaluation: a primary index that has each row once, and whatever other indexes
// joins have asked for. Facts that no clause adds to are put in no index until one is asked for.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/datalog/index.hpp"
#include "solver/src/engine/datalog/pipeline.hpp"
#include "solver/src/engine/datalog/sample.hpp"

namespace udl::datalog {

class StoredRelation {
 public:
  StoredRelation(const Relation& declared, Pipeline& pipeline)
      : declared_(&declared), pipeline_(&pipeline) {}

  [[nodiscard]] const Relation& declared() const { return *declared_; }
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
  Index& primary(std::size_t set_column);
  Index& primary() { return primary(arity() - 1); }
  /// If the layout has no values, the index may have some.
  [[nodiscard]] const Index* existing(const Layout& layout) const;
  const Index& index(const Layout& layout);

  /// Starts a recursion. Rows are now unseen, and in the primary index alone, until `advance`.
  void start_growing(std::size_t set_column);
  /// The unseen rows, as slices of the primary index that last until the next call.
  Slices advance();
  void stop_growing();

  /// Frees the indexes, and returns their rows if they are wanted.
  Rows release();

 private:
  struct Entry {
    std::unique_ptr<Index> index;
    /// Lists keep repeats, so if they leave out a column, rows pass through these sets first.
    std::unique_ptr<Index> distinct{};
  };

  Entry& add_index(Layout layout);
  void load_facts(Index& index);
  /// Adds slices of the primary index.
  void feed(Slices slices, Entry& entry);
  void copy(const Index& source, Slices slices, Index& index);
  Rows rows_of(const Index& index);
  void take_unseen(Index& index, Buffer<Slice>& out);

  const Relation* declared_;
  Pipeline* pipeline_;
  std::vector<Entry> indexes_;
  Index* primary_ = nullptr;
  Buffer<Slice> delta_;
  Sample sample_;
};

}  // namespace udl::datalog
