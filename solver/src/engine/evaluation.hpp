// Plans and evaluates roots whose answers are all ground, and has the pass fall-back. Two of the
// planner's choices can lose by any factor. Demand on several arguments can grow to the product of
// their values, where the whole predicate has a handful of rows:
//
//   p(X, Y) :- p(A, Y), e(A, X).     p(X, Y) :- p(X, A), e(A, Y).     ?- p(a, b).
//
// And a recursion that is assumed consistent can go far past its consistent derivations. Only the
// data shows which plan is the smaller. So each time that such a relation has grown several times
// over, the evaluation pauses, and a *fallback*, the other plan, may spend a fraction of its rows.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solver/src/engine/magic_sets.hpp"

namespace udl::engine {

/// What is to be planned.
struct Request {
  std::vector<Root> roots{};
  /// Whether to gather the updates of the only root.
  bool collects_updates = false;
  /// As for `carry_updates`.
  std::span<const Term> conflicts{};
  /// If the only root is assumed consistent, what it must carry to do without the assumption.
  std::optional<Carried> exact{};
  Wholes wholes{};
  /// Whether every version and its demand is wanted, and not only the roots.
  bool wants_all = false;
};

struct Evaluated {
  /// The plan that finished, and the rows of its wanted relations.
  Plan plan{};
  std::vector<Rows> rows{};
  bool assumed_consistent = false;
  /// Whether no other plan was tried.
  bool went_as_planned = false;

  Rows take(RelationId relation) { return std::move(rows[index_of(relation)]); }
  /// A root's rows with the updates that they carry. `variables` is left empty.
  Answers take_answers(std::size_t root);
  Database take_facts(const std::map<Symbol, RelationId>& relations);
};

/// The work of the plans that finished, by the rule that it came from.
using Costs = std::map<SourceRule, RuleCost>;

Evaluated evaluate(Analysis& analysis, const Selectivity& selectivity, const Request& request,
                   const Options& options, Costs& costs);

/// Evaluates a plan that went as planned for an earlier goal. None if another is to be tried.
std::optional<Evaluated> evaluate_again(const FlatProgram& flat, Plan plan, bool assumes_consistent,
                                        const Options& options, Costs& costs);

}  // namespace udl::engine
