// Whether two programs give the same answers and updates on every database over a finite universe.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "udl/props/reference.hpp"

namespace udl::props {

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
  /// The databases are the subsets of this many facts.
  std::size_t possible_facts = 0;
};

/// `p(A, B)` for each predicate that has rules in both, by name.
std::vector<Goal> shared_goals(Store& store, const Program& left, const Program& right);

/// A database fills the predicates that have rules in neither program, and replaces their facts.
/// Throws InputError unless the programs have one finite universe and agree on arities.
Comparison compare_on_all_databases(Store& store, const Program& left, const Program& right,
                                    const std::vector<Goal>& goals, const Limits& limits = {});

}  // namespace udl::props
