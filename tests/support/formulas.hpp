// RapidCheck properties over random formulas, updates and answers. Half the cases have the open
// universe, and the others one to four constants. The seed is fixed, and a failure is shrunk.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>

#include "udl/solver/constraints.hpp"

namespace udl::test {

/// Says what is wrong with one case, and is empty if nothing is.
template <class Input>
using Property = std::function<std::string(Store&, Input, const Universe&)>;

struct FormulaShape {
  /// How deep connectives and quantifiers nest. 1 gives conjunctions of literals.
  std::size_t depth = 4;
  /// Whether `p`, `q(t)` and `r(s, t)` occur.
  bool atoms = false;
  /// Whether `in` and `not in` occur, and integers among the constants. Ranges touch, overlap or
  /// are empty, and reach the ends of the 64-bit integers. Beside atoms they are short, since Z3
  /// could not judge long ones.
  bool sets = false;
};

// Each gives RapidCheck's report on a failure, and is empty if every case passes. The variables are
// X, Y, Z, V and W. The number of cases is scaled.

std::string check_formulas(const FormulaShape& shape, std::size_t cases,
                           const Property<Term>& property);
struct Conditional {
  Term formula;
  Term given;
};
/// With a background constraint that has sets: mostly domains, and sometimes any constraint.
std::string check_conditionals(const FormulaShape& shape, std::size_t cases,
                               const Property<Conditional>& property);
/// Disjunctions of 16 to 150 conjunctions, which are long enough to be indexed.
std::string check_disjunctions(std::size_t cases, const Property<Term>& property);
std::string check_updates(std::size_t cases, const Property<std::span<const Term>>& property);
std::string check_answers(std::size_t cases, const Property<std::span<const Answer>>& property);

}  // namespace udl::test
