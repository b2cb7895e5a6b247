// An interpretation: the constrained atoms of each predicate, and its negative literals.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "solver/src/fixpoint/relation.hpp"

namespace udl::fixpoint {

class Interpretation {
 public:
  /// Refers to both arguments. A predicate starts with its facts, read when it is first asked for.
  Interpretation(const Context& context, const Database& facts)
      : context_(context), facts_(facts) {}

  Relation& atoms(Symbol predicate, std::size_t arity);
  /// From this call on, `not p` is read from these literals alone.
  Relation& negations(Symbol predicate, std::size_t arity);
  /// Frees a predicate that nothing will read again.
  void forget(Symbol predicate);

  /// Whether `not p` is known to hold wherever an argument is an unnamed constant.
  bool has_only_named_constants(Symbol predicate, std::size_t arity);

  /// Where `p(arguments)` has an answer, or where it has none. The predicate is complete. Unless
  /// its negative literals are explicit, this is Comp of only the atoms that match the arguments.
  Cubes where(Symbol predicate, std::span<const Term> arguments, bool holds);

 private:
  const Relation& without_updates(Symbol predicate, std::size_t arity);
  Cubes instances(const Relation& relation, std::span<const Term> arguments);

  const Context& context_;
  const Database& facts_;
  std::map<Symbol, Relation> atoms_;
  std::map<Symbol, Relation> negations_;
  std::map<Symbol, Relation> without_updates_;
  SolvedForm scratch_;
};

}  // namespace udl::fixpoint
