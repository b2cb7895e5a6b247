#include "kernel/internal/sets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <string>

#include "udl/kernel/limits.hpp"

namespace udl {
namespace {

/// Both arguments and the result are merged.
std::vector<Range> common_ranges(std::span<const Range> left, std::span<const Range> right) {
  std::vector<Range> common;
  while (!left.empty() && !right.empty()) {
    const Range both{std::max(left[0].low, right[0].low), std::min(left[0].high, right[0].high)};
    if (both.low <= both.high) {
      common.push_back(both);
    }
    auto& ended = left[0].high < right[0].high ? left : right;
    ended = ended.subspan(1);
  }
  return common;
}

std::vector<Range> gaps_between(std::span<const Range> ranges) {
  std::vector<Range> gaps;
  std::int64_t next = all_integers.low;
  for (const Range range : ranges) {
    if (next < range.low) {
      gaps.push_back({next, range.low - 1});
    }
    if (range.high == all_integers.high) {
      return gaps;
    }
    next = range.high + 1;
  }
  gaps.push_back({next, all_integers.high});
  return gaps;
}

/// The members of `left` that are in `right`, or those that are not.
Term part_of(Store& store, Term left, Term right, bool inside) {
  std::vector<Term> constants;
  std::ranges::copy_if(store.non_integers(left), std::back_inserter(constants),
                       [&](Term constant) { return store.contains(right, constant) == inside; });
  const std::vector<Range> ranges = store.ranges(right);
  return store.set(constants,
                   common_ranges(store.ranges(left), inside ? ranges : gaps_between(ranges)));
}

}  // namespace

std::optional<std::int64_t> integer_value(std::string_view constant) {
  if (constant.starts_with("-0") || (constant.starts_with('0') && constant.size() > 1)) {
    return std::nullopt;
  }
  std::int64_t value = 0;
  const char* const end = constant.data() + constant.size();
  const auto [stop, error] = std::from_chars(constant.data(), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

Term integer_constant(Store& store, std::int64_t value) {
  return store.constant(std::to_string(value));
}

std::vector<Range> merged(std::vector<Range> ranges) {
  std::ranges::sort(ranges, {}, &Range::low);
  std::vector<Range> result;
  for (const Range next : ranges) {
    if (next.low > next.high) {
      continue;
    }
    if (!result.empty() && (next.low <= result.back().high || next.low - 1 == result.back().high)) {
      result.back().high = std::max(result.back().high, next.high);
    } else {
      result.push_back(next);
    }
  }
  return result;
}

Term set_union(Store& store, Term left, Term right) {
  std::vector<Term> constants;
  std::vector<Range> ranges;
  for (const Term set : {left, right}) {
    std::ranges::copy(store.non_integers(set), std::back_inserter(constants));
    std::ranges::copy(store.ranges(set), std::back_inserter(ranges));
  }
  return store.set(constants, ranges);
}

Term set_intersection(Store& store, Term left, Term right) {
  return part_of(store, left, right, true);
}

Term set_difference(Store& store, Term left, Term right) {
  return part_of(store, left, right, false);
}

std::vector<Symbol> listed(Store& store, Term set, std::size_t earlier) {
  std::vector<Symbol> members;
  for (const Range range : store.ranges(set)) {
    const std::uint64_t steps =
        static_cast<std::uint64_t>(range.high) - static_cast<std::uint64_t>(range.low);
    if (steps >= max_listed_integers || earlier + members.size() + steps >= max_listed_integers) {
      throw LimitReached(
          Limit::Size,
          fmt::format("a finite universe takes at most {} integers from ranges; give a variable a "
                      "larger domain with --given, as in 'X in {}..{}'",
                      max_listed_integers, range.low, range.high));
    }
    for (std::int64_t step = 0; step <= static_cast<std::int64_t>(steps); ++step) {
      members.push_back(symbol_of(integer_constant(store, range.low + step)));
    }
  }
  std::ranges::transform(store.non_integers(set), std::back_inserter(members), symbol_of);
  return members;
}

}  // namespace udl
