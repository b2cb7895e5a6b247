// The order in which T takes the parts of a body. It changes only the cost: variables that no later
// part needs are projected away after each step, so that equal partial results merge.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/numbering.hpp"
#include "solver/src/constraints/signed_formula.hpp"
#include "solver/src/fixpoint/interpretation.hpp"

namespace udl::fixpoint {

/// A rule `H ← b, u, L ⋄ F` with numbered variables, and its equalities solved into its parts.
struct NumberedRule {
  struct Atom {
    const Relation* relation;
    std::vector<Term> arguments;
  };
  struct Test {
    constraints::SignedFormula formula;
    std::vector<Term> variables;
  };

  NumberedRule(const Context& context, Interpretation& interpretation, const Body& body,
               std::span<const Term> head_arguments);

  constraints::Numbering numbering;
  /// Holds the equalities, for the tests, which are not rewritten.
  SolvedForm equalities;
  bool is_solvable = true;
  std::vector<Term> head;
  Cube disequalities;
  Updates updates;
  std::vector<Atom> atoms;
  std::vector<Test> tests;
};

struct Step {
  /// An index into the rule's atoms or tests. A body with neither has one step with neither.
  std::optional<std::size_t> atom{};
  std::optional<std::size_t> test{};
  Cube disequalities{};
  /// The arguments of the step's results: variables that are still needed, and at last the head.
  std::vector<Term> kept{};
  /// The variables that are mentioned here for the last time, and of those, the ones that nothing
  /// else mentions. Both ascend.
  std::vector<Term> finished{};
  std::vector<Term> own{};
};

/// Starts with the atom `first`, if one is given.
std::vector<Step> plan(const NumberedRule& rule, std::optional<std::size_t> first);

}  // namespace udl::fixpoint
