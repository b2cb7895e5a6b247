// The checker's own arithmetic on sets. It uses none of the operations that find results.
#pragma once

#include <cstddef>
#include <optional>

#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::checker {

bool is_member(const Store& store, Term constant, Term set);

/// The set of the constants that `keeps` takes, given whether they are in each of two sets.
/// It must not take those that are in neither.
Term combined(Store& store, Term left, Term right, bool (*keeps)(bool, bool));

/// Whether more than `count` constants of the universe are `inside` the set, or else outside it.
bool has_more_than(const Store& store, const Universe& universe, Term set, bool inside,
                   std::size_t count);

/// The truth value that `T in A` or `T not in A` gives to `T = c` or `T in B` in every universe.
/// Nothing if it gives none, and for any other formula.
std::optional<bool> value_under(const Store& store, Term fact, Term formula);

}  // namespace udl::checker
