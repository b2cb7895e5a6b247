// Which variables of a rule, and which arguments of a call, are bound.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "props/src/engines/lowering/blocks.hpp"

namespace udl::engines {

/// What is known of a rule's variables from constants, and from the atoms that those lead to.
struct Bindings {
  /// Each value is a constant or a variable of `atoms`.
  std::map<Term, Term> values{};
  std::vector<Term> atoms{};

  [[nodiscard]] bool binds(Term leaf) const { return is_constant(leaf) || values.contains(leaf); }
  Term applied(Store& store, Term term) const;
  void add_atom(Store& store, Term atom);
  void add_equalities(Store& store, const Block& block);
  /// The atoms that shared variables connect to `terms`. Others would make a cross product.
  [[nodiscard]] std::vector<Term> joined_with(const Store& store, std::vector<Term> terms) const;
};

/// For each argument, whether it is bound.
using Adornment = std::vector<bool>;

Adornment adornment_of(const Store& store, Term atom, const std::function<bool(Term)>& is_bound);
Adornment flipped(Adornment adornment);
std::vector<Term> bound_arguments(const Store& store, Term atom, const Adornment& adornment);

/// Whether the recursive call has the head's variables in these places, and nothing else uses them.
bool passes_on(const Store& store, const Definition& definition, Term call,
               const Adornment& places);

}  // namespace udl::engines
