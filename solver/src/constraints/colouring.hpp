// Disequalities where values are scarce: classes are vertices, and values are colours.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/context.hpp"
#include "solver/src/constraints/solved_form.hpp"

namespace udl::constraints {

/// The neighbours of each vertex.
using Adjacency = std::vector<std::vector<std::size_t>>;
using Colours = std::vector<std::size_t>;

/// The graph on the form's restricted classes.
Adjacency disequalities(const SolvedForm& form, std::span<const Term> classes);

/// A colour for each vertex from its list, such that neighbours differ. A list may stop once it has
/// more colours than the vertex has neighbours.
std::optional<Colours> colour(const Context& context, Adjacency graph, std::vector<Colours> lists);

/// A constant of the finite universe for each of the form's restricted classes, if its
/// disequalities can all hold.
std::optional<std::vector<Term>> colour(const Context& context, const SolvedForm& form,
                                        std::span<const Term> classes);

}  // namespace udl::constraints
