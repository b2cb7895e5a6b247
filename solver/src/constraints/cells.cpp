#include "solver/src/constraints/cells.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/constraints/cube.hpp"

namespace udl::constraints {
namespace {

/// A set in the making: merged ranges, and other constants.
struct Members {
  std::vector<Range> ranges{};
  std::vector<Term> names{};
};

Members sorted_out(const Store& store, std::span<const Term> constants) {
  Members members;
  for (const Term constant : constants) {
    if (const auto value = integer_value(store.text(symbol_of(constant)))) {
      members.ranges.push_back({*value, *value});
    } else {
      members.names.push_back(constant);
    }
  }
  members.ranges = merged(std::move(members.ranges));
  return members;
}

}  // namespace

void append_run(Cells& cells, Run run) {
  if (!cells.empty() && run.begin <= cells.back().end) {
    cells.back().end = std::max(cells.back().end, run.end);
  } else if (run.begin < run.end) {
    cells.push_back(run);
  }
}

Cells intersection(const Cells& left, const Cells& right) {
  if (right.size() < left.size()) {
    return intersection(right, left);
  }
  Cells common;
  for (const Run run : left) {
    for (auto other = std::ranges::upper_bound(right, run.begin, {}, &Run::end);
         other != right.end() && other->begin < run.end; ++other) {
      common.push_back({std::max(run.begin, other->begin), std::min(run.end, other->end)});
    }
  }
  return common;
}

Cells difference(const Cells& left, const Cells& right) {
  Cells rest;
  for (Run run : left) {
    for (auto other = std::ranges::upper_bound(right, run.begin, {}, &Run::end);
         other != right.end() && other->begin < run.end; ++other) {
      append_run(rest, {run.begin, other->begin});
      run.begin = other->end;
    }
    append_run(rest, run);
  }
  return rest;
}

Cells united(const Cells& left, const Cells& right) {
  std::vector<Run> runs;
  std::ranges::merge(left, right, std::back_inserter(runs));
  Cells all;
  for (const Run run : runs) {
    append_run(all, run);
  }
  return all;
}

Partition::Partition(const Context& context, std::span<const Term> formulas)
    : lows_{all_integers.low} {
  const Store& store = context.store();
  std::vector<std::pair<Term, Members>> sets;
  for (const Term constant : subterms(store, formulas, Kind::Constant)) {
    sets.emplace_back(constant, sorted_out(store, {&constant, 1}));
  }
  for (const Term set : subterms(store, formulas, Kind::Set)) {
    const auto names = store.non_integers(set);
    sets.emplace_back(set, Members{store.ranges(set), {names.begin(), names.end()}});
  }
  const Members universe = sorted_out(store, as_constants(context.universe().constants()));

  const auto tell_apart = [this](const Members& members) {
    for (const auto [low, high] : members.ranges) {
      lows_.push_back(low);
      lows_.push_back(high == all_integers.high ? low : high + 1);
    }
    names_.insert(names_.end(), members.names.begin(), members.names.end());
  };
  tell_apart(universe);
  for (const auto& [term, members] : sets) {
    tell_apart(members);
  }
  std::ranges::sort(lows_);
  lows_.erase(std::unique(lows_.begin(), lows_.end()), lows_.end());
  sort_unique(store, names_);

  for (const auto& [term, members] : sets) {
    cells_.emplace(term, cells_of(store, members.ranges, members.names));
  }
  universe_ = context.universe().is_finite() ? cells_of(store, universe.ranges, universe.names)
                                             : Cells{{0, end_of_cells}};
}

Cells Partition::cells_of(const Store& store, std::span<const Range> ranges,
                          std::span<const Term> names) const {
  const auto after = [this](std::int64_t integer) {
    return static_cast<Cell>(std::ranges::upper_bound(lows_, integer) - lows_.begin());
  };
  Cells cells;
  for (const auto [low, high] : ranges) {
    append_run(cells, {after(low) - 1, after(high)});
  }
  std::vector<Cell> named;
  for (const Term name : names) {
    const auto place = std::ranges::lower_bound(
        names_, name, [&](Term left, Term right) { return store.less(left, right); });
    named.push_back(first_name() + static_cast<Cell>(place - names_.begin()));
  }
  std::ranges::sort(named);
  for (const Cell cell : named) {
    append_run(cells, {cell, cell + 1});
  }
  return cells;
}

Range Partition::range_of(Run integer_cells) const {
  return {lows_[integer_cells.begin],
          integer_cells.end < first_name() ? lows_[integer_cells.end] - 1 : all_integers.high};
}

std::vector<Range> Partition::integers(const Cells& cells) const {
  std::vector<Range> ranges;
  for (const Run run : cells) {
    if (run.begin < first_name()) {
      ranges.push_back(range_of(run));
    }
  }
  return ranges;
}

std::vector<Term> Partition::non_integers(const Cells& cells) const {
  std::vector<Term> names;
  for (const Run run : cells) {
    for (Cell cell = std::max(run.begin, first_name()); cell < std::min(run.end, unnamed());
         ++cell) {
      names.push_back(names_[cell - first_name()]);
    }
  }
  return names;
}

std::size_t Partition::written_length(const Cells& cells) const {
  std::size_t length = 0;
  for (const Run run : cells) {
    length += run.begin < first_name() ? 1U : 0U;
    length += std::max(run.end, first_name()) - std::max(run.begin, first_name());
  }
  return length;
}

std::vector<Value> Partition::values(const Cells& cells, std::size_t most) const {
  std::vector<Value> found;
  const auto take_from = [&](Cell cell, std::uint64_t last_offset) {
    for (std::uint32_t offset = 0; offset <= last_offset && found.size() < most; ++offset) {
      found.push_back({cell, offset});
    }
  };
  if (is_infinite(cells)) {
    take_from(unnamed(), most);
  }
  for (const Run run : cells) {
    for (Cell cell = run.begin; cell < run.end && found.size() < most; ++cell) {
      const Range range = cell < first_name() ? range_of({cell, cell + 1}) : Range{};
      take_from(cell,
                static_cast<std::uint64_t>(range.high) - static_cast<std::uint64_t>(range.low));
    }
  }
  return found;
}

Term Partition::constant(Store& store, Value value) const {
  if (value.cell < first_name()) {
    return integer_constant(store, lows_[value.cell] + value.offset);
  }
  return value.cell < unnamed() ? names_[value.cell - first_name()] : numbered(value.offset);
}

}  // namespace udl::constraints
