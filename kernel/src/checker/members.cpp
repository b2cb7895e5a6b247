// A set's ranges ascend and do not touch, so each question is a binary search for one range.
#include "kernel/internal/checker/members.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "kernel/internal/sets.hpp"

namespace udl::checker {
namespace {

/// Reads only the ranges that a search visits.
class Members {
 public:
  Members(const Store& store, Term set)
      : store_(store),
        others_(store.non_integers(set)),
        ranges_(store.children(set).first(store.children(set).size() - others_.size())) {}

  [[nodiscard]] bool has(Term constant) const {
    if (const auto value = integer_value(store_.text(symbol_of(constant)))) {
      return covers({*value, *value});
    }
    return std::ranges::binary_search(
        others_, constant, [&](Term one, Term other) { return store_.less(one, other); });
  }

  [[nodiscard]] bool covers(Range range) const {
    const auto own = first_reaching(range.low);
    return own && own->low <= range.low && range.high <= own->high;
  }

  [[nodiscard]] bool includes(const Members& part) const {
    return std::ranges::all_of(part.ranges_, [&](Term range) { return covers(ends(range)); }) &&
           std::ranges::all_of(part.others_, [&](Term constant) { return has(constant); });
  }

  [[nodiscard]] bool meets(const Members& other) const {
    if (other.ranges_.size() + other.others_.size() > ranges_.size() + others_.size()) {
      return other.meets(*this);
    }
    return std::ranges::any_of(other.ranges_, [&](Term range) { return overlaps(ends(range)); }) ||
           std::ranges::any_of(other.others_, [&](Term constant) { return has(constant); });
  }

 private:
  [[nodiscard]] std::int64_t end_of(Term range, std::size_t which) const {
    return integer_value(store_.text(symbol_of(store_.children(range)[which]))).value();
  }
  [[nodiscard]] Range ends(Term range) const { return {end_of(range, 0), end_of(range, 1)}; }

  [[nodiscard]] std::optional<Range> first_reaching(std::int64_t value) const {
    const auto found =
        std::ranges::partition_point(ranges_, [&](Term range) { return end_of(range, 1) < value; });
    return found == ranges_.end() ? std::nullopt : std::optional(ends(*found));
  }

  [[nodiscard]] bool overlaps(Range range) const {
    const auto own = first_reaching(range.low);
    return own && own->low <= range.high;
  }

  const Store& store_;
  std::span<const Term> others_;
  std::span<const Term> ranges_;
};

}  // namespace

bool is_member(const Store& store, Term constant, Term set) {
  return Members(store, set).has(constant);
}

Term combined(Store& store, Term left, Term right, bool (*keeps)(bool, bool)) {
  constexpr std::int64_t greatest = std::numeric_limits<std::int64_t>::max();
  const Members first(store, left);
  const Members second(store, right);
  std::vector<Term> constants;
  // From one start up to the next, the integers are all in a set or all outside it.
  std::vector<std::int64_t> starts;
  for (const Term set : {left, right}) {
    for (const Term constant : store.non_integers(set)) {
      if (keeps(first.has(constant), second.has(constant))) {
        constants.push_back(constant);
      }
    }
    for (const auto [low, high] : store.ranges(set)) {
      starts.push_back(low);
      if (high < greatest) {
        starts.push_back(high + 1);
      }
    }
  }
  std::ranges::sort(starts);
  starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
  std::vector<Range> ranges;
  for (std::size_t at = 0; at < starts.size(); ++at) {
    const Range stretch{starts[at], at + 1 < starts.size() ? starts[at + 1] - 1 : greatest};
    if (keeps(first.covers(stretch), second.covers(stretch))) {
      ranges.push_back(stretch);
    }
  }
  return store.set(constants, ranges);
}

bool has_more_than(const Store& store, const Universe& universe, Term set, bool inside,
                   std::size_t count) {
  std::size_t found = 0;
  if (universe.is_finite()) {
    const Members members(store, set);
    return std::ranges::any_of(universe.constants(), [&](Symbol constant) {
      return members.has(as_constant(constant)) == inside && ++found > count;
    });
  }
  if (!inside) {
    return true;
  }
  found = store.non_integers(set).size();
  for (const auto [low, high] : store.ranges(set)) {
    const std::uint64_t width = static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low);
    if (width >= count) {
      return true;
    }
    found += width + 1;
  }
  return found > count;
}

std::optional<bool> value_under(const Store& store, Term fact, Term formula) {
  const bool inside = store.kind(fact) == Kind::In;
  const auto known = store.children(inside ? fact : store.children(fact)[0]);
  const Kind kind = store.kind(formula);
  const auto sides = store.children(formula);
  if ((kind != Kind::In && (kind != Kind::Equal || !is_constant(sides[1]))) ||
      sides[0] != known[0]) {
    return std::nullopt;
  }
  const Members set(store, known[1]);
  if (kind == Kind::Equal) {
    return set.has(sides[1]) == inside ? std::nullopt : std::optional(false);
  }
  const Members asked(store, sides[1]);
  if (inside ? !set.meets(asked) : set.includes(asked)) {
    return false;
  }
  return inside && asked.includes(set) ? std::optional(true) : std::nullopt;
}

}  // namespace udl::checker
