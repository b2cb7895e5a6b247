// The arguments of clauses and constraints: a store's constants, and variables that are numbers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::clauses {

/// A variable that exists only inside a computation, and in no store.
constexpr Term numbered(std::size_t number) {
  return as_variable(Symbol{static_cast<std::uint32_t>(number)});
}
constexpr std::size_t number_of(Term variable) {
  return static_cast<std::size_t>(symbol_of(variable));
}

/// No store has so many symbols, and no clause so many variables.
inline constexpr std::uint32_t first_unnamed = 1U << 29U;

/// One of the constants that no rule at hand names.
constexpr Term unnamed(std::size_t number) {
  return as_constant(Symbol{first_unnamed + static_cast<std::uint32_t>(number)});
}

constexpr bool are_distinct(Term left, Term right) {
  return left != right && is_constant(left) && is_constant(right);
}

/// A constant itself, and for a variable what `images` holds for it.
inline Term image_of(Term argument, std::span<const Term> images) {
  return is_variable(argument) ? images[number_of(argument)] : argument;
}

/// Renames a variable apart from the first `count` ones.
constexpr Term shifted(Term argument, std::size_t count) {
  return is_variable(argument) ? numbered(number_of(argument) + count) : argument;
}

/// Numbers variables anew from 0, in the order in which it meets them.
class Renumbering {
 public:
  explicit Renumbering(std::size_t variables = 0) : images_(variables, not_met) {}

  /// Meets a variable, and gives its new number. A constant stays as it is.
  Term operator()(Term argument) {
    if (is_constant(argument)) {
      return argument;
    }
    if (number_of(argument) >= images_.size()) {
      images_.resize(number_of(argument) + 1, not_met);
    }
    Term& image = images_[number_of(argument)];
    if (image == not_met) {
      image = numbered(met_.size());
      met_.push_back(argument);
    }
    return image;
  }

  void meet(const auto& arguments) {
    for (const Term argument : arguments) {
      (*this)(argument);
    }
  }

  [[nodiscard]] bool has_met(Term variable) const {
    return number_of(variable) < images_.size() && images_[number_of(variable)] != not_met;
  }
  [[nodiscard]] const std::vector<Term>& met() const { return met_; }
  /// By old number. Only those of the variables that were met mean anything.
  [[nodiscard]] std::span<const Term> images() const { return images_; }

 private:
  static constexpr Term not_met = unnamed(0);

  std::vector<Term> images_;
  std::vector<Term> met_;
};

}  // namespace udl::clauses
