// Whether two programs give the same answers and updates on every database over a finite universe.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "udl/props/reference.hpp"

namespace udl::props {

struct CompareOptions {
  /// If there is none, each predicate that has rules in both programs.
  std::vector<Goal> goals{};
  /// Whether two programs without a universe get that of all their constants and the goals'.
  bool finite = false;
  Limits limits{};
};

/// A database on which a goal tells two programs apart. No fact can be dropped from it.
struct Distinction {
  Goal goal{};
  /// In the order of their texts.
  std::vector<Term> database{};
  /// What each program really answers on it.
  GroundAnswers left{};
  GroundAnswers right{};
};

struct Comparison {
  /// None if the programs are equivalent.
  std::optional<Distinction> distinction{};
  /// What was compared.
  std::vector<Goal> goals{};
  Universe universe{};
  /// The databases are the subsets of this many facts.
  std::size_t possible_facts = 0;
  /// The facts, inputs and goals of the programs that were left out, and goals that nothing
  /// defines.
  std::vector<Diagnostic> warnings{};
};

/// A database fills the predicates that have rules in neither program, in place of their facts and
/// inputs. A universe that one program states holds for both. Throws InputError unless the programs
/// have one finite universe and agree on arities, and LimitReached.
Comparison compare(Store& store, const Program& left, const Program& right,
                   const CompareOptions& options = {});

}  // namespace udl::props
