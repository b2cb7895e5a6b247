// A formula said to be true or false, so that `not` can be pushed inwards without building terms.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::constraints {

/// What a claim is once its `not` is pushed inwards.
enum class Shape : std::uint8_t { Comparison, Atom, All, Any, Some, Every };

class Claim {
 public:
  Claim(const Store& store, Term formula, bool holds = true);

  /// Never a negation.
  [[nodiscard]] Term formula() const { return formula_; }
  [[nodiscard]] bool holds() const { return holds_; }
  [[nodiscard]] Shape shape() const { return shape_; }

  [[nodiscard]] Claim opposite(const Store& store) const { return {store, formula_, !holds_}; }
  /// What a quantifier says of its variable.
  [[nodiscard]] Claim body(const Store& store) const {
    return {store, store.children(formula_)[1], holds_};
  }
  /// The claims that All or Any joins, flattened. One of another shape is its own only operand.
  [[nodiscard]] std::vector<Claim> operands(const Store& store, Shape junction) const;
  /// Whether it is a comparison, or a disjunction of them.
  [[nodiscard]] bool is_clause(const Store& store) const;

  friend auto operator<=>(const Claim&, const Claim&) = default;

 private:
  void add_operands(const Store& store, Shape junction, std::vector<Claim>& found) const;

  Term formula_;
  bool holds_;
  Shape shape_ = Shape::Comparison;
};

}  // namespace udl::constraints
