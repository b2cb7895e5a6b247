// The indexes that hold a relation's rows. Those of a workspace outlive the evaluation that made
// them: commits change the facts in place, and derived relations go on from what they have.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/datalog/index.hpp"
#include "solver/src/engine/datalog/sample.hpp"

namespace udl::datalog {

/// The rows that a relation has gained, as slices of its primary index.
class GrowthLog {
 public:
  /// Forgets what was gained up to this time.
  void restart(Time time);
  /// Restarts instead if the log would be long beside a relation of so many `rows`.
  void add(Time time, Slices gained, std::size_t rows);
  /// None if the log does not go back so far.
  [[nodiscard]] std::optional<Buffer<Slice>> gained_after(Time time) const;
  [[nodiscard]] std::size_t bytes() const { return entries_.capacity() * sizeof(Gain); }

 private:
  struct Gain {
    Time time;
    Slice slice;
  };

  std::vector<Gain> entries_;
  Time start_ = 0;
};

struct Contents {
  struct Entry {
    std::unique_ptr<Index> index;
    /// Lists keep repeats, so if they leave out a column, rows pass through these sets first.
    std::unique_ptr<Index> distinct{};
  };

  std::vector<Entry> indexes{};
  /// The one that has each row once.
  Index* primary = nullptr;
  Sample sample{};

  /// For a derived relation, the time at which these were all its rows. None while it is derived.
  std::optional<Time> complete_at{};
  History history{};
  GrowthLog log{};
  /// Whether every group of the primary index counts its values as seen.
  bool is_all_seen = false;

  [[nodiscard]] std::size_t bytes() const;
  /// These two need the primary index.
  [[nodiscard]] std::size_t arity() const;
  [[nodiscard]] bool contains(std::span<const Symbol> row) const;
  /// Frees the rows. The history stays true.
  void clear(Time now) noexcept;
};

/// Gives facts their primary index.
void index_facts(const Rows& rows, Contents& contents);

/// Changes indexed facts in place, and their history if any row really changes. Either of the rows
/// may be null. After false, which says that indexing them anew is cheaper, or after an exception,
/// the contents must be cleared.
bool change_facts(Contents& contents, const Rows* inserted, const Rows* deleted, Time now);

}  // namespace udl::datalog
