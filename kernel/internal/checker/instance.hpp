// What a rule says once its variables have values.
#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernel/internal/checker/rules.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::checker {

/// The value of each Meta.
struct Bindings {
  Term p{};
  Term q{};
  Term x{};
  Term y{};
  Term s{};
  Term t{};
  Term a{};
  Term b{};
  std::vector<Term> f{};
  std::vector<Term> c{};
  std::vector<Term> d{};

  /// The items of a list, or else the one value.
  [[nodiscard]] std::span<const Term> of(Meta meta) const;
  /// Appends to a list, or else sets the value.
  void bind(Meta meta, Term value);
};

/// Whether the term is of the sort that the variable, or each item of the list, stands for.
bool fits(const Store& store, Meta meta, Term value);

/// The equation, membership, connective or quantifier with these children.
/// This and `instantiate` throw std::invalid_argument if there is no such term.
Term build(Store& store, Kind kind, std::span<const Term> children);

/// `budget` bounds the operands that the copies of a list's body may have between them.
Term instantiate(Store& store, const Pattern& pattern, const Bindings& bindings,
                 std::size_t budget = std::numeric_limits<std::size_t>::max());

/// The formula with a truth value for each `T = c` and `T in B` that the fact decides, outside
/// quantifiers. The fact is `T in A` or `T not in A`.
Term decided(Store& store, Term formula, Term fact);

/// The first side condition that fails, or null.
const Condition* unmet_condition(const Store& store, const RewriteRule& rule,
                                 const Bindings& bindings, const Universe& universe);

/// As in "X is not free in P".
std::string to_string(const Condition& condition);

}  // namespace udl::checker
