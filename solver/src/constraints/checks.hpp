// What the public calls ask of their input. Each throws InputError.
#pragma once

#include <span>

#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::constraints {

/// No atoms, and no constant outside the universe.
void check_formulas(const Store& store, std::span<const Term> formulas, const Universe& universe);
/// Updates, with one arity a predicate and no constant outside the universe.
void check_updates(const Store& store, std::span<const Term> updates, const Universe& universe);
void check_variables(const Store& store, std::span<const Term> terms);

}  // namespace udl::constraints
