// The constrained atoms of one predicate. "A constrained atom is inserted only if it is not
// redundant", which it is when each of its ground answers is an answer of some atom that is here.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/pattern_index.hpp"
#include "solver/src/fixpoint/atom_set.hpp"

namespace udl::fixpoint {

class Instance;

class Relation {
 public:
  explicit Relation(std::size_t arity) : arity_(arity), index_(arity), general_index_(arity + 1) {}

  [[nodiscard]] std::size_t arity() const { return arity_; }
  [[nodiscard]] const ConstrainedAtoms& atoms() const { return set_.atoms(); }
  [[nodiscard]] bool is_ground() const { return general_.empty(); }
  [[nodiscard]] bool has_updates() const { return has_updates_; }
  /// One of its unbounded atoms, or null.
  [[nodiscard]] const ConstrainedAtom* unbounded() const {
    return unbounded_ ? &atoms()[*unbounded_] : nullptr;
  }
  /// The places of the atoms whose constants agree with those among `arguments`.
  [[nodiscard]] constraints::PatternIndex::Matches matching(std::span<const Term> arguments) const {
    return index_.matching(arguments, constraints::Unknown::AnyConstant);
  }

  /// An atom without any answer is redundant too. Only unbounded atoms stand in for such an atom.
  [[nodiscard]] bool is_redundant(const Context& context, const ConstrainedAtom& atom) const;

  /// Adds the atom unless it is redundant.
  void add(const Context& context, ConstrainedAtom atom);
  /// Adds an atom that is known to be needed, or to be here already. It checks no limit.
  void append(ConstrainedAtom atom);
  /// Drops the atoms that later ones have made redundant. Places change.
  void drop_redundant(const Context& context);

 private:
  [[nodiscard]] bool can_stand_in(std::size_t place, const ConstrainedAtom& atom) const;
  [[nodiscard]] std::optional<Cube> general_cover(const ConstrainedAtom& atom,
                                                  const Instance& instance) const;
  [[nodiscard]] bool has_ground(const ConstrainedAtom& atom, ConstrainedAtom values) const;
  void index_general(const ConstrainedAtom& atom);

  std::size_t arity_;
  AtomSet set_;
  constraints::PatternIndex index_;
  /// The places of the atoms with variables. Their index has a last column for one constant of the
  /// updates, which tells apart atoms with the same arguments.
  std::vector<std::size_t> general_;
  constraints::PatternIndex general_index_;
  std::vector<bool> dropped_;
  bool has_updates_ = false;
  std::optional<std::size_t> unbounded_;
};

}  // namespace udl::fixpoint
