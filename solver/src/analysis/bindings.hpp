// Which variables of a body have a value so far.
#pragma once

#include <map>
#include <set>
#include <span>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl {

/// For each argument of a call, whether it is bound.
using Adornment = std::vector<bool>;

bool any_bound(const Adornment& bound);
std::vector<Term> bound_arguments(std::span<const Term> arguments, const Adornment& bound);

class Bindings {
 public:
  /// Starts with the variables that the equalities among the conjuncts of `test` tie to a constant.
  Bindings(const Store& store, Term test);

  /// Binds a variable, and those that equal it.
  void bind(Term variable);
  void bind(std::span<const Term> arguments);

  /// A constant is.
  [[nodiscard]] bool is_bound(Term leaf) const {
    return is_constant(leaf) || bound_.contains(leaf);
  }
  [[nodiscard]] Adornment adornment(std::span<const Term> arguments) const;

 private:
  std::set<Term> bound_;
  std::multimap<Term, Term> equal_to_;
};

}  // namespace udl
