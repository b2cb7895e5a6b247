// Formulas with sets: quantifiers are eliminated from the inside out, and what is left becomes a
// diagram, from which the result is read.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/src/constraints/context.hpp"

namespace udl::constraints {

/// Where `formula` and `given` hold for some hidden values. Where `given` holds for none, either
/// answer will do.
struct Question {
  Term formula = truth;
  Term given = truth;
  std::vector<Term> hidden{};
  /// Whether the result may have `in`.
  bool with_sets = true;
};

bool has_sets(const Store& store, Term formula);

/// No disjunct and no literal can be dropped. Without `with_sets`, see `prime_cover`.
Term minimal_disjunction(Store& store, const Context& context, const Question& question);
/// No two disjuncts overlap.
Term disjoint_disjunction(Store& store, const Context& context, const Question& question);
/// In decimal, over `variables`, which are all that are free and not hidden, and maybe more.
std::string count_solutions(Store& store, const Context& context, const Question& question,
                            std::span<const Term> variables);

/// An equivalent formula whose quantifiers are existential once `not` is pushed inwards.
Term without_universals(Store& store, const Context& context, Term formula);

}  // namespace udl::constraints
