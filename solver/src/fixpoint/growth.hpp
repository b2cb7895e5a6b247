// Keeps the fixpoint finite. Only local variables, which no head mentions, can make it grow
// without end: with a bounded number of them there are only finitely many different atoms.
//
// In a finite universe, recursion therefore replaces them by constants.
//
// In the open universe a local variable can be a new constant, so its updates never conflict with
// later ones. What an atom can take part in depends only on its outline: the atom without those
// updates. If a derivation leads from an atom to one with the same outline and more local
// variables, it can be repeated for ever. The outline is then kept alone, marked as unbounded, and
// so is all that is derived from it (the acceleration of Karp and Miller). Tests stay exact, and a
// goal has infinitely many answers exactly if one of its answers has the mark.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "solver/src/fixpoint/relation.hpp"

namespace udl::fixpoint {

class Growth {
 public:
  explicit Growth(const Context& context) : context_(context) {}

  /// Adds to the relation what stands for a consequence of a rule.
  void add(Relation& relation, ConstrainedAtom atom, bool by_recursion);

 private:
  struct Outline {
    const Relation* relation;
    /// Several, if the dropped updates are consistent in several cases.
    ConstrainedAtoms atoms;
    /// The head variables in the dropped updates: each becomes local once a rule drops it.
    std::vector<Term> mentioned;

    bool operator<(const Outline& other) const;
  };
  /// An atom with local variables that recursion has derived.
  struct Ancestor {
    std::uint32_t parent;
    std::uint32_t locals;
    const Outline* outline;
  };

  void add_finite(Relation& relation, ConstrainedAtom atom, bool by_recursion) const;
  void add_instances(Relation& relation, ConstrainedAtom atom, bool only_locals) const;
  [[nodiscard]] Outline outline_of(const Relation& relation, const ConstrainedAtom& atom) const;
  [[nodiscard]] bool repeats(const Outline& outline, const ConstrainedAtom& atom) const;

  const Context& context_;
  /// With the fewest local variables that each has had.
  std::map<Outline, std::uint32_t> outlines_;
  std::vector<Ancestor> ancestors_;
};

/// Throws LimitReached, naming the rule and the variable, if the relation has an unbounded atom.
void require_finite(const Store& store, const Relation& relation);

}  // namespace udl::fixpoint
