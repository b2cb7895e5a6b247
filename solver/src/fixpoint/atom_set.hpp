// Constrained atoms in the order in which they came, each once.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <cstddef>
#include <optional>

#include "solver/src/fixpoint/constrained_atom.hpp"

namespace udl::fixpoint {

class AtomSet {
 public:
  [[nodiscard]] const ConstrainedAtoms& atoms() const { return atoms_; }
  [[nodiscard]] ConstrainedAtoms take() && { return std::move(atoms_); }
  /// The place of the atom that is written the same.
  [[nodiscard]] std::optional<std::size_t> find(const ConstrainedAtom& atom) const;

  /// False if it is there already.
  bool insert(ConstrainedAtom atom);
  /// The first ground atom with some arguments counts against the limit on rows, like a row of the
  /// engine. All others count against the limit on size.
  void check_limits(const Context& context) const;

 private:
  void count(const ConstrainedAtom& atom);

  ConstrainedAtoms atoms_;
  /// By hash. An atom whose hash is taken goes under the next one that is free.
  boost::unordered_flat_map<std::size_t, std::size_t> places_;
  /// The hashes of the arguments of ground atoms with updates.
  boost::unordered_flat_set<std::size_t> updating_;
  std::size_t rows_ = 0;
  std::size_t size_ = 0;
};

}  // namespace udl::fixpoint
