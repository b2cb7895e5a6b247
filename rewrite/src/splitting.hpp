// The choices of the search in refutation.hpp. They decide how long a proof is.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::rewrite {

struct Core {
  Term hard;
  Term easy;
};

/// Parts the conjuncts of a propagated formula. Any solution of the hard ones can be changed into
/// one of all: the easy ones are solved equations, the membership of a variable that nothing else
/// mentions, and disequalities on such a variable if it has a value to spare.
Core hard_core(Store& store, const Universe& universe, Term formula);

struct Split {
  Term condition{};
  /// If there are values, the condition is that the variable has one of them.
  Term variable{};
  std::vector<Term> values{};
};

/// A condition that decides literals under an `or`. Nothing if there is no `or`. It halves the
/// constants of one variable, so a table of n rows takes about n log n steps.
std::optional<Split> choose_split(Store& store, Term formula);

std::optional<Term> most_constrained_variable(const Store& store, std::span<const Term> literals);

/// The constants that the formula compares the variable with, except `values`.
std::vector<Term> other_values(const Store& store, Term formula, Term variable,
                               std::span<const Term> values);

/// `X = t1 ; ... ; X = tn`
Term equals_any(Store& store, Term variable, std::span<const Term> terms);

}  // namespace udl::rewrite
