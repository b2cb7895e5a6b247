// Any formula as a disjunction of cubes: `not` is pushed inwards, quantifiers are eliminated from
// the inside out, and conjunctions are multiplied out under what is already known.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "solver/src/constraints/numbering.hpp"
#include "solver/src/constraints/schedule.hpp"
#include "solver/src/constraints/solved_form.hpp"

namespace udl::constraints {

/// Solved cubes for where an atom with these arguments holds, or where it does not.
using Lookup = std::function<Cubes(Symbol predicate, std::span<const Term> arguments, bool holds)>;

class Dnf {
 public:
  /// Numbered variables to eliminate, in ascending order. What is given must not mention them.
  using Hidden = std::vector<Term>;

  /// Refers to its first three arguments. Without `lookup`, formulas must have no atoms.
  Dnf(const Context& context, Numbering& numbering, SolvedForm& given, Lookup lookup = {})
      : context_(context), numbering_(numbering), given_(given), lookup_(std::move(lookup)) {}

  /// Solved cubes that, wherever `given` holds, say that the formula does for some hidden values.
  /// Some may be redundant, or have no solution in a finite universe.
  Cubes of(const SignedFormula& formula, const Hidden& hidden = {});

  /// A comparison, between the classes of `given`.
  Literal literal_of(const SignedFormula& comparison);

 private:
  Cubes of_atom(const SignedFormula& formula);
  Cubes of_some(SignedFormula formula, Hidden hidden);
  Cubes of_any(const SignedFormula& formula, const Hidden& hidden);
  Cubes of_all(const SignedFormula& formula, const Hidden& hidden);
  Cubes multiply(const Cubes& cases, const Factor& factor);
  Cubes shared_cubes(const Factor& factor);
  [[nodiscard]] Cubes without(Cubes cubes, const Hidden& hidden) const;

  const Context& context_;
  Numbering& numbering_;
  SolvedForm& given_;
  Lookup lookup_;
  /// By conjunction, and by whether it has hidden variables.
  std::map<std::pair<SignedFormula, bool>, std::vector<Factor>> schedules_;
};

}  // namespace udl::constraints
