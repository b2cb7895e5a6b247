#pragma once

#include <string>

#include "udl/kernel/program.hpp"

namespace udl {

/// The dependencies in Graphviz's language: a frame for each stratum, a box for each extensional
/// predicate, and edges to what a predicate reads (solid), tests (dashed) and updates (dotted).
std::string dependencies_as_dot(const Store& store, const Program& program);

}  // namespace udl
