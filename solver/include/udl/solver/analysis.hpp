// What can be told of a program without running it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/kernel/vocabulary.hpp"

namespace udl {

/// Throws InputError for a second arity, an update of an intensional predicate, a constant outside
/// the universe or recursion through negation, in the program or in `goals`.
void check_program(const Store& store, const Program& program, std::span<const Goal> goals = {});

/// What is legal but probably not meant: predicates that are used but never filled, and named
/// variables that occur only under `not`. A predicate is filled by a rule, a directive, an
/// insertion or an entry in Program::facts, even an empty one.
std::vector<Diagnostic> warnings(const Store& store, const Program& program);

struct Stratification {
  /// The intensional predicates, bottom up, with a new stratum only where negation needs one.
  std::vector<std::vector<Symbol>> strata{};
  /// Those that depend on themselves.
  std::vector<Symbol> recursive{};
};

/// Definition 3. Throws InputError, showing the cycle, if there is recursion through negation.
Stratification stratify(const Store& store, const Program& program);

struct Admissibility {
  bool admissible = true;
  /// Notes that lead from the goal to each variable that stays unbound.
  std::vector<Diagnostic> reasons{};
};

/// Safety through query invocation (Section 2.1, Definition 10).
Admissibility admissibility(const Store& store, const Program& program, const Goal& goal,
                            const Limits& limits = {});

/// The dependencies in Graphviz's language: a frame for each stratum, a box for each extensional
/// predicate, and edges to what a predicate reads (solid), tests (dashed) and updates (dotted).
std::string dependencies_as_dot(const Store& store, const Program& program);

}  // namespace udl
