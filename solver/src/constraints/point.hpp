// One solution of a solved form. In a finite universe, finding one is graph colouring.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "solver/src/constraints/context.hpp"
#include "solver/src/constraints/solved_form.hpp"

namespace udl::constraints {

/// A value for every variable. It refers to the solved form, and is valid until that changes.
class Point {
 public:
  /// None if the form has no solution in the universe.
  static std::optional<Point> in(const Context& context, const SolvedForm& form);

  /// The value of a variable or constant. In the open universe a class without a constant takes an
  /// unnamed constant of its own, for which its least variable stands.
  [[nodiscard]] Term operator()(Term term) const;
  [[nodiscard]] bool satisfies(const Cube& cube) const;

 private:
  explicit Point(const SolvedForm& form) : form_(&form) {}

  const SolvedForm* form_;
  /// In a finite universe: the restricted classes in ascending order, with their values.
  std::vector<std::pair<Term, Term>> values_;
  /// In a finite universe: the value of all other classes.
  std::optional<Term> otherwise_;
};

/// H-solvability of a conjunction.
bool is_solvable(const Context& context, const SolvedForm& form);
bool is_solvable(const Context& context, const Cube& cube);

}  // namespace udl::constraints
