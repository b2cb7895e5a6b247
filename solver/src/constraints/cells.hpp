// The constants fall into cells that the formulas at hand cannot tell apart, so a set of constants
// is a few runs of cells, however many members it has.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/context.hpp"

namespace udl::constraints {

using Cell = std::uint32_t;
/// Where a run ends that takes in the last cell.
inline constexpr Cell end_of_cells = std::numeric_limits<Cell>::max();

struct Run {
  Cell begin = 0;
  Cell end = 0;

  friend auto operator<=>(const Run&, const Run&) = default;
};

/// Ascending runs, of which none is empty and no two touch.
using Cells = std::vector<Run>;

/// Adds a run that begins no earlier than the last one.
void append_run(Cells& cells, Run run);
Cells intersection(const Cells& left, const Cells& right);
Cells difference(const Cells& left, const Cells& right);
Cells united(const Cells& left, const Cells& right);

/// One constant, by its place in its cell.
struct Value {
  Cell cell = 0;
  std::uint32_t offset = 0;

  friend auto operator<=>(const Value&, const Value&) = default;
};

/// First come the 64-bit integers in ascending ranges, then a cell for each other constant that is
/// named, and last one cell for the infinitely many that are not.
class Partition {
 public:
  /// For the constants and sets of the formulas, and the context's universe.
  Partition(const Context& context, std::span<const Term> formulas);

  [[nodiscard]] const Cells& universe() const { return universe_; }
  /// The cells of a constant or a set of those formulas. The reference stays valid.
  [[nodiscard]] const Cells& of(Term constant_or_set) const { return cells_.at(constant_or_set); }

  [[nodiscard]] static bool is_infinite(const Cells& cells) {
    return !cells.empty() && cells.back().end == end_of_cells;
  }
  [[nodiscard]] std::vector<Range> integers(const Cells& cells) const;
  /// The named constants among them that are not integers.
  [[nodiscard]] std::vector<Term> non_integers(const Cells& cells) const;
  /// How many ranges and constants it takes to write finite cells as a set.
  [[nodiscard]] std::size_t written_length(const Cells& cells) const;

  /// `most` of their values, or all if there are fewer. Unnamed ones are preferred.
  [[nodiscard]] std::vector<Value> values(const Cells& cells, std::size_t most) const;
  /// For an unnamed value, a numbered variable stands in.
  [[nodiscard]] Term constant(Store& store, Value value) const;

 private:
  [[nodiscard]] Cell first_name() const { return static_cast<Cell>(lows_.size()); }
  [[nodiscard]] Cell unnamed() const { return static_cast<Cell>(lows_.size() + names_.size()); }
  [[nodiscard]] Range range_of(Run integer_cells) const;
  [[nodiscard]] Cells cells_of(const Store& store, std::span<const Range> ranges,
                               std::span<const Term> names) const;

  /// The least integer of each cell of integers.
  std::vector<std::int64_t> lows_;
  std::vector<Term> names_;
  Cells universe_;
  boost::unordered_flat_map<Term, Cells> cells_;
};

}  // namespace udl::constraints
