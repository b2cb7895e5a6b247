// A conjunction of `=` and `!=` that grows and shrinks as a search goes on: union-find for the
// equalities, and disequalities between its classes.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/cube.hpp"

namespace udl::constraints {

/// Knows nothing of the universe: what it holds is solvable in the open one. For a finite one, ask
/// `is_solvable` of point.hpp too. Its variables may be a store's own, or numbered ones.
class SolvedForm {
 public:
  SolvedForm();
  SolvedForm(const SolvedForm&) = delete;
  SolvedForm& operator=(const SolvedForm&) = delete;
  ~SolvedForm();

  /// The constant that `term` equals, or else the least variable that it equals.
  [[nodiscard]] Term find(Term term) const;
  /// True if the literal follows, false if its opposite does.
  [[nodiscard]] std::optional<bool> value(const Literal& literal) const;

  /// False, with nothing changed, if the opposite follows. The literal need not be oriented.
  bool assume(const Literal& literal);
  /// False if the cube contradicts what is here. Some of its literals may then have been assumed.
  bool assume(const Cube& cube);

  /// The literals that were assumed and did not already follow, oldest first.
  [[nodiscard]] std::span<const Literal> assumed() const;
  /// Forgets all but the first `count` of them.
  void retract_to(std::size_t count);

  /// Puts in `open` those literals of the cube that do not follow. False if one of them fails.
  bool residue(const Cube& cube, Cube& open) const;

  /// The canonical form: `X = find(X)` for each variable, and disequalities between the classes.
  [[nodiscard]] Cube cube() const;

  /// The classes that have no constant and must differ from something, each by its least variable.
  [[nodiscard]] std::vector<Term> restricted_classes() const;
  /// The constants that such a class must differ from. Valid until the next change.
  [[nodiscard]] std::span<const Term> excluded(Term variable) const;
  /// The other such classes that it must differ from.
  [[nodiscard]] std::vector<Term> neighbours(Term variable) const;

 private:
  class Classes;
  std::unique_ptr<Classes> classes_;
};

/// Retracts, when it goes out of scope, all that was assumed since it was made.
class Trial {
 public:
  explicit Trial(SolvedForm& form) : form_(form), count_(form.assumed().size()) {}
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  ~Trial() { form_.retract_to(count_); }

  [[nodiscard]] std::span<const Literal> assumed() const { return form_.assumed().subspan(count_); }

 private:
  SolvedForm& form_;
  std::size_t count_;
};

/// The canonical form of a conjunction, unless it has no solution in the open universe.
std::optional<Cube> solved(std::span<const Literal> literals);

}  // namespace udl::constraints
