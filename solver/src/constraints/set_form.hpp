// A solved form that also takes `in` and `not in`: each class has the cells that are left to it.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solver/src/constraints/cells.hpp"
#include "solver/src/constraints/solved_form.hpp"

namespace udl::constraints {

/// The literal or, with `set`, that its left side is in those cells (if `equal`) or is not.
struct Assumption {
  Literal literal{};
  const Cells* set = nullptr;

  [[nodiscard]] Assumption opposite() const { return {literal.opposite(), set}; }
};

/// Its variables are numbered ones.
class SetForm {
 public:
  /// Refers to both. Without a partition it takes no sets.
  SetForm(const Context& context, const Partition* partition)
      : context_(context), partition_(partition) {}

  /// False, with nothing changed, if it is seen to contradict the others. What takes several
  /// disequalities to see is left to `is_solvable`.
  bool assume(const Assumption& assumption);
  /// True if it is seen to follow, false if its opposite is.
  [[nodiscard]] std::optional<bool> value(const Assumption& assumption) const;

  /// How many assumptions it holds.
  [[nodiscard]] std::size_t size() const { return marks_.size(); }
  void retract_to(std::size_t count);

  [[nodiscard]] bool is_solvable() const;
  /// The values of the first `count` variables in one solution, which must exist. A numbered
  /// variable stands for an unnamed constant.
  [[nodiscard]] std::vector<Term> solution(Store& store, std::size_t count) const;

  [[nodiscard]] const SolvedForm& comparisons() const { return form_; }
  /// What is left to the class of a variable or constant, but for its disequalities.
  [[nodiscard]] const Cells& cells(Term term) const;

 private:
  struct Mark {
    std::size_t literals;
    std::size_t removals;
  };
  struct Removal {
    std::size_t variable;
    Cells cells;
  };

  bool add(const Assumption& assumption);
  /// False if that leaves the class of `term` no cell.
  bool remove(Term term, Cells cells);
  /// A value for each of the restricted classes.
  [[nodiscard]] std::optional<std::vector<Value>> coloured(const std::vector<Term>& classes) const;

  const Context& context_;
  const Partition* partition_;
  SolvedForm form_;
  /// By the least variable of a class. None for the whole universe.
  std::vector<std::optional<Cells>> cells_;
  std::vector<Removal> removals_;
  std::vector<Mark> marks_;
};

}  // namespace udl::constraints
