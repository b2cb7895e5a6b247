// Which variables of a body have a value so far.
#pragma once

#include <map>
#include <set>
#include <span>
#include <vector>

#include "solver/src/threads/callback.hpp"
#include "udl/kernel/program.hpp"

namespace udl {

/// For each argument of a call, whether it is bound.
using Adornment = std::vector<bool>;

bool any_bound(const Adornment& bound);
std::vector<Term> bound_arguments(std::span<const Term> arguments, const Adornment& bound);

class Bindings {
 public:
  Bindings() = default;
  /// Starts with the variables that the equalities among the conjuncts of `test` tie to a constant.
  Bindings(const Store& store, Term test);

  /// Binds a variable, and those that equal it.
  void bind(Term variable);
  void bind(std::span<const Term> arguments);
  /// Binds the arguments of each atom that is accepted, and returns the others, in their order. An
  /// atom is offered again whenever more of its arguments have become bound.
  std::vector<Term> bind_through(const Store& store, std::span<const Term> atoms,
                                 Callback<bool(Term)> accepts);

  /// A constant is.
  [[nodiscard]] bool is_bound(Term leaf) const {
    return is_constant(leaf) || bound_.contains(leaf);
  }
  [[nodiscard]] Adornment adornment(std::span<const Term> arguments) const;

 private:
  std::set<Term> bound_;
  /// The same, in the order in which they were bound.
  std::vector<Term> history_;
  std::multimap<Term, Term> equal_to_;
};

}  // namespace udl
