// The operator T (Definition 4) and Tᵉ (Definitions 8 and 9), for one rule.
//
// For each choice of one constrained atom for each atom of the body, T conjoins their constraints
// and updates with the rule's, and keeps the result if it is solvable. A test conjoins the
// constraint under which it holds, and no updates. Here the choices are made one literal at a time.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/dnf.hpp"
#include "solver/src/fixpoint/interpretation.hpp"
#include "solver/src/fixpoint/join_order.hpp"

namespace udl::fixpoint {

/// The places in a relation that one atom of the body is to read.
struct Range {
  std::size_t begin = 0;
  std::size_t end = 0;
  /// Whether the relation belongs to the rule's own stratum.
  bool is_recursive = false;
};

class Consequences {
 public:
  /// Refers to its arguments.
  Consequences(Store& store, const Context& context, Interpretation& interpretation,
               const Rule& rule);

  [[nodiscard]] const Rule& rule() const { return source_; }
  /// For each atom of the body, all that its relation holds now.
  [[nodiscard]] std::vector<Range> everything() const;

  /// The heads that follow. Some may be redundant, or have no answer in a finite universe.
  /// `first` is the atom to start with, if one has a much shorter range than its relation.
  ConstrainedAtoms from(std::span<const Range> ranges, std::optional<std::size_t> first = {});

 private:
  /// What the steps so far have collected, besides the constraint that the solved form holds.
  struct Collected {
    Updates updates;
    Lineage lineage;
    bool unbounded;
    std::size_t first_unused;
  };

  void join(const JoinStep& step, const Range& range, const Collected& before);
  void test(const JoinStep& step, const Collected& before);
  void conclude(const JoinStep& step, Collected collected);
  [[nodiscard]] std::optional<Term> newly_local(const JoinStep& step, const Updates& updates) const;

  const Context& context_;
  const Rule& source_;
  /// None if the rule never applies. Its calls come first.
  std::optional<clauses::Clause> clause_;
  /// What each call reads.
  std::vector<const Relation*> relations_;
  /// Each literal as a term, which is how a test is decided.
  std::vector<Term> formulas_;
  Updates updates_;
  constraints::Numbering numbering_;
  SolvedForm form_;
  constraints::Dnf dnf_;
  std::map<std::optional<std::size_t>, std::vector<JoinStep>> plans_;

  // Of the step under way.
  bool is_last_ = false;
  AtomSet results_;
  /// Whether its test holds, by the values of the test's variables.
  std::map<std::vector<Term>, bool> verdicts_;
};

}  // namespace udl::fixpoint
