// A relation during evaluation: a primary index that has each row once, and whatever other indexes
// joins have asked for. Facts that no clause adds to are put in no index until one is asked for.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "solver/src/engine/datalog/contents.hpp"
#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/datalog/index.hpp"
#include "solver/src/engine/datalog/pipeline.hpp"

namespace udl::datalog {

class StoredRelation {
 public:
  StoredRelation(const Relation& declared, Pipeline& pipeline);

  [[nodiscard]] const Relation& declared() const { return *declared_; }
  [[nodiscard]] std::size_t arity() const { return declared_->arity; }
  /// Repeated facts may count more than once.
  [[nodiscard]] std::size_t size() const;
  /// As in Sample, for some columns in ascending order.
  [[nodiscard]] double fan_out(const Columns& key);

  /// None before the first call of `primary`.
  [[nodiscard]] const Layout* primary_layout() const {
    return contents_->primary == nullptr ? nullptr : &contents_->primary->layout();
  }
  /// The first call says which column its sets hold.
  Index& primary(std::size_t set_column);
  Index& primary() { return primary(arity() - 1); }
  /// If the layout has no values, the index may have some.
  [[nodiscard]] const Index* existing(const Layout& layout) const;
  const Index& index(const Layout& layout);

  /// Adds them, if any, to the primary index, and returns how many were new.
  std::size_t add(const Rows* rows);

  /// Starts a recursion. Rows are now unseen, and in the primary index alone, until `advance`.
  void start_growing(std::size_t set_column);
  /// The same for kept rows, which count as seen. Its history and log give new ones this time.
  void continue_growing(Time time);
  /// The unseen rows, as slices of the primary index that last until the next call.
  Slices advance();
  void stop_growing();

  /// Frees the indexes unless they are kept, and returns their rows if they are wanted.
  Rows release();

 private:
  using Entry = Contents::Entry;

  /// It joins the others only once it is filled, so an exception leaves kept indexes whole.
  [[nodiscard]] Entry make_index(Layout layout) const;
  Index& add_index(Entry entry);
  void load(const Rows* facts, Index& index);
  /// Adds slices of the primary index.
  void feed(Slices slices, Entry& entry);
  void copy(const Index& source, Slices slices, Index& index);
  Rows rows_of(const Index& index);
  void take_unseen(Index& index, Buffer<Slice>& out);

  const Relation* declared_;
  Pipeline* pipeline_;
  /// Null if the contents are kept.
  std::unique_ptr<Contents> own_;
  Contents* contents_;
  Buffer<Slice> delta_;
  std::optional<Time> time_of_gains_;
};

}  // namespace udl::datalog
