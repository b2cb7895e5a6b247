// Between relations and the paper's notation, in which a head has distinct variables and all that
// is known of them is in the constraint.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solver/src/fixpoint/relation.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::fixpoint {

/// X, Y, Z; or X1, X2... for more than three.
std::vector<Term> head_variables(Store& store, std::size_t arity);

/// The relation's atoms as constraints on `variables`, in the order of their texts. Local variables
/// are `_1`, `_2`...
std::vector<Answer> answers_of(Store& store, const Relation& relation,
                               std::span<const Term> variables);

/// The way back, for one constraint on `arguments`.
ConstrainedAtoms atoms_of(const Context& context, const Answer& answer,
                          std::span<const Term> arguments);

}  // namespace udl::fixpoint
