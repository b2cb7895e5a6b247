// The integers among the constants, and operations on sets that never list a range.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "udl/kernel/error.hpp"
#include "udl/kernel/program.hpp"
#include "udl/kernel/term.hpp"

namespace udl {

inline constexpr Range all_integers{std::numeric_limits<std::int64_t>::min(),
                                    std::numeric_limits<std::int64_t>::max()};

/// The value of a 64-bit integer in its plain spelling: no `+`, no leading zero, and not `-0`.
/// A range holds no other constant.
std::optional<std::int64_t> integer_value(std::string_view constant);
Term integer_constant(Store& store, std::int64_t value);

/// The same integers in ascending ranges, of which none is empty and no two touch or overlap.
std::vector<Range> merged(std::vector<Range> ranges);

Term set_union(Store& store, Term left, Term right);
Term set_intersection(Store& store, Term left, Term right);
Term set_difference(Store& store, Term left, Term right);

/// Every member of a set, for a finite universe. Throws LimitReached if its integers and the
/// `earlier` constants are more than `max_listed_integers`.
std::vector<Symbol> listed(Store& store, Term set, std::size_t earlier = 0);

/// Given `X in S` for an order such as `X < 9`, which it equals only if `X` is a 64-bit integer,
/// and the place of the order. Returns the formula to read there, or throws.
using OrderReader = std::function<Term(Term membership, const Location& place)>;

/// `parse_constraint` or, with `atoms`, `parse_formula`, with order between a free variable and an
/// integer.
Term parse_with_order(Store& store, std::string_view text, std::string_view name,
                      const OrderReader& read_order, bool atoms = false);
/// Throws the InputError for an order on a variable that is not known to be an integer.
[[noreturn]] void reject_order(const Store& store, Term variable, const Location& place);

/// Throws InputError if a rule or one of the goals has `in`, as one that was built may.
void reject_sets(const Store& store, std::span<const Rule> rules, std::span<const Goal> goals);

inline constexpr std::string_view no_sets_in_programs =
    "`in` is for constraints, as in `udl neg`; in a program, write a fact for each value";

}  // namespace udl
