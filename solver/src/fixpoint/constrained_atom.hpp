// A member of the Constrained Herbrand Base, in the form that the operator T works on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "solver/src/constraints/solved_form.hpp"
#include "solver/src/constraints/updates.hpp"
#include "udl/kernel/program.hpp"

namespace udl::fixpoint {

using constraints::Context;
using constraints::Cube;
using constraints::Cubes;
using constraints::Literal;
using constraints::number_of;
using constraints::numbered;
using constraints::SolvedForm;
using constraints::Trial;
using constraints::Update;
using constraints::Updates;

/// Where an atom's local variables come from. See growth.hpp.
struct Lineage {
  /// A rule, and its variable that became a local one.
  const Rule* rule = nullptr;
  Term variable{};
  /// The latest Growth::Ancestor of the derivation, from 1, and how many local variables that had.
  std::uint32_t ancestor = 0;
  std::uint32_t ancestor_locals = 0;
};

/// The equalities are solved into the arguments: `p(X, Y) ← X = a, Y = Z, +q(Z)` is
/// `p(a, 0) ← +q(0)`. Variables are numbered from 0 as they occur, in the arguments first. Those
/// that occur only in updates are local, and there are no others.
struct ConstrainedAtom {
  std::vector<Term> arguments{};
  Cube disequalities{};
  Updates updates{};
  std::uint32_t head_variables = 0;
  std::uint32_t locals = 0;
  /// It stands for answers with any number of further updates.
  bool unbounded = false;
  Lineage lineage{};

  [[nodiscard]] std::size_t variables() const { return std::size_t{head_variables} + locals; }
  [[nodiscard]] bool is_ground() const { return variables() == 0; }
  /// What equal atoms have in common.
  [[nodiscard]] auto key() const { return std::tie(arguments, disequalities, updates, unbounded); }
  [[nodiscard]] std::size_t hash() const;
};

using ConstrainedAtoms = std::vector<ConstrainedAtom>;

/// Assumes `arguments = atom's arguments` and the atom's disequalities, renaming its local
/// variables to those from `first_unused` on. Gives its updates, or none if that is unsolvable.
std::optional<Updates> assume_instance(SolvedForm& form, const ConstrainedAtom& atom,
                                       std::span<const Term> arguments, std::size_t first_unused);

/// Adds to `atoms` the form's constraint projected onto the variables of `arguments` and `updates`.
/// That is one atom; none if the updates cannot be consistent; or in a finite universe several.
void project(const Context& context, SolvedForm& form, std::span<const Term> arguments,
             Updates updates, ConstrainedAtoms& atoms);

/// The same for each way to add one of the cubes to the form.
ConstrainedAtoms project_each(const Context& context, SolvedForm& form, const Cubes& cubes,
                              std::span<const Term> arguments, const Updates& updates);

}  // namespace udl::fixpoint
