// A formula said to be true or false, so that `not` can be pushed inwards without building terms.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::constraints {

/// What a formula is once its `not` is pushed inwards.
enum class Shape : std::uint8_t { Comparison, Membership, Atom, All, Any, Some, Every };

class SignedFormula {
 public:
  SignedFormula(const Store& store, Term term, bool holds = true);

  /// Never a negation.
  [[nodiscard]] Term term() const { return term_; }
  [[nodiscard]] bool holds() const { return holds_; }
  [[nodiscard]] Shape shape() const { return shape_; }

  [[nodiscard]] SignedFormula opposite(const Store& store) const { return {store, term_, !holds_}; }
  /// What a quantifier says of its variable.
  [[nodiscard]] SignedFormula body(const Store& store) const {
    return {store, store.children(term_)[1], holds_};
  }
  /// The formulas that All or Any joins, flattened. One of another shape is its own only operand.
  [[nodiscard]] std::vector<SignedFormula> operands(const Store& store, Shape junction) const;
  /// Whether it is a comparison, or a disjunction of them.
  [[nodiscard]] bool is_clause(const Store& store) const;

  friend auto operator<=>(const SignedFormula&, const SignedFormula&) = default;

 private:
  void add_operands(const Store& store, Shape junction, std::vector<SignedFormula>& found) const;

  Term term_;
  bool holds_;
  Shape shape_ = Shape::Comparison;
};

}  // namespace udl::constraints
