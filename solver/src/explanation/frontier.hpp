// How far a list of atoms and tests holds, by the engine's results, and for how many values.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <optional>
#include <span>
#include <vector>

#include "solver/src/explanation/grounding.hpp"

namespace udl::explanation {

/// Solutions that agree on the variables that are still needed.
struct SolutionGroup {
  /// The one whose values come first by their texts.
  Substitution first{};
  /// SIZE_MAX stands for that many or more.
  std::size_t count = 1;
  /// Whether one of them chose an unnamed constant, and so stands for infinitely many.
  bool is_infinite = false;
};

struct Progress {
  /// The items that hold together, and their solutions.
  std::vector<Term> held{};
  SolutionGroup solutions{};
  /// The item that none of those gets past. None if all items hold.
  std::optional<Term> blocked{};
};

class ItemMatcher {
 public:
  explicit ItemMatcher(Grounding& grounding)
      : grounding_(grounding), program_(grounding.program()), store_(grounding.store()) {}

  /// Meets the items one by one, until they and all `variables` have values. Each solution starts
  /// with those `given`.
  Progress meet(std::vector<Term> items, std::vector<Term> variables, const Substitution& given);

 private:
  /// The solutions of the items met so far. They give values to the same variables.
  using Frontier = std::vector<SolutionGroup>;

  std::vector<Term>::iterator next_item(std::vector<Term>& items, const Substitution& values);
  Frontier past(const Frontier& frontier, Term item);
  Frontier past_comparison(const Frontier& frontier, Term comparison);
  Frontier with_any_value(const Frontier& frontier, Term variable);
  void extend(Frontier& frontier, SolutionGroup group, std::span<const Term> leaves,
              std::span<const Term> values);
  Frontier grouped(Frontier frontier, std::span<const Term> needed);
  void decide_consistency(std::span<const Term> calls);

  Grounding& grounding_;
  InstrumentedProgram& program_;
  Store& store_;
  /// For the candidates that could lack one, whether they have a consistent derivation.
  boost::unordered_flat_map<Term, bool> is_answer_;
};

/// Adds values that make `leaves` equal to the constants among `values`. False if there are none.
bool match_constants(std::span<const Term> leaves, std::span<const Term> values,
                     Substitution& substitution);

}  // namespace udl::explanation
