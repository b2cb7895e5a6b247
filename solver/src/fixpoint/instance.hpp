// Whether one ground answer of an atom is also an answer of another. Update sets must be equal as
// sets, so the other's updates may fall together, but none may be left over on either side.
#pragma once

#include <optional>
#include <vector>

#include "solver/src/constraints/point.hpp"
#include "solver/src/fixpoint/constrained_atom.hpp"

namespace udl::fixpoint {

/// The answer that an atom has at one point.
class Instance {
 public:
  Instance(const Context& context, const ConstrainedAtom& atom, const constraints::Point& point);

  /// The constant that a variable of the atom has here, which may be an unnamed one.
  [[nodiscard]] Term value_of(Term argument) const;
  [[nodiscard]] const ConstrainedAtom& values() const { return values_; }

  /// If `other` has this answer: a cube around the point, over the atom's variables, in which it
  /// has every answer of the atom.
  [[nodiscard]] std::optional<Cube> shared_with(const ConstrainedAtom& other) const;

 private:
  [[nodiscard]] std::size_t place_of(const Update& update, const auto& image) const;
  bool choose_locals(const ConstrainedAtom& other, std::vector<Term>& values) const;

  const Context& context_;
  const ConstrainedAtom& atom_;
  const constraints::Point& point_;
  ConstrainedAtom values_;
  /// For each update of `values_`, one of the atom's that becomes it.
  std::vector<const Update*> sources_;
  /// The equalities that make the atom's other updates fall together with those.
  Cube coincidences_;
};

}  // namespace udl::fixpoint
