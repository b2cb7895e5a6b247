// Between the terms of a store and cubes, whose variables are numbers.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "solver/src/constraints/cube.hpp"
#include "solver/src/constraints/updates.hpp"

namespace udl::constraints {

class Numbering {
 public:
  /// While it lives, a quantified variable has another number.
  class Scope {
   public:
    explicit Scope(Numbering& numbering) : numbering_(numbering) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

    /// The new number is above those of all free variables, and of all that are bound now.
    Term bind(Term variable);
    /// For a variable that outlives the scope, under a number that the caller keeps apart.
    void bind(Term variable, Term number);

   private:
    Numbering& numbering_;
    std::vector<std::pair<Term, std::optional<Term>>> shadowed_;
  };

  /// Numbers these first, from 0.
  explicit Numbering(std::span<const Term> variables = {});

  /// A constant stays as it is. A new variable gets the next number.
  Term number(Term leaf);
  std::vector<Term> numbers(std::span<const Term> leaves);
  Updates updates(const Store& store, std::span<const Term> terms);
  /// How many free variables have a number.
  [[nodiscard]] std::size_t size() const { return variables_.size(); }

  /// The way back.
  [[nodiscard]] Term leaf(Term numbered_or_constant) const;
  Term conjunction(Store& store, const Cube& cube) const;
  Term disjunction(Store& store, const Cubes& cubes) const;
  Term update(Store& store, const Update& update) const;

 private:
  std::vector<Term> variables_;
  std::unordered_map<Term, Term> numbers_;
  std::size_t bound_ = 0;
};

}  // namespace udl::constraints
