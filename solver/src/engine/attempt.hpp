// Plans an evaluation, and replaces a plan that runs away. Two of the planner's bets can lose by
// any factor. Demand on several arguments can grow to the product of their values, where the whole
// predicate has a handful of rows:
//
//   p(X, Y) :- p(A, Y), e(A, X).     p(X, Y) :- p(X, A), e(A, Y).     ?- p(a, b).
//
// And a recursion that counts its inconsistent derivations can go far past the consistent ones.
// Only the data shows which plan is the smaller. So when such a relation outgrows the facts, and
// each time that it has grown fourfold since, a rival plan may spend a fraction of its rows.
#pragma once

#include <optional>
#include <set>
#include <span>

#include "solver/src/engine/plan.hpp"
#include "solver/src/threads/callback.hpp"

namespace udl::engine {

/// What is to be planned.
struct Request {
  Analysis& analysis;
  std::span<const Root> roots;
  /// As for UpdateSets.
  std::span<const Term> conflicts{};
  /// If the only root counts inconsistent derivations, that root with what it must carry not to.
  std::optional<Root> exact_root{};
  /// As for `adorn`.
  std::set<Symbol> undemanded{};
};

/// A plan, with all that it refers to.
struct Attempt {
  Attempt(Store& store, const Request& request, Limits allowed);
  Attempt(const Attempt&) = delete;
  Attempt& operator=(const Attempt&) = delete;
  ~Attempt() = default;

  const Limits limits;
  const Adorned adorned;
  const Rows universe;
  UpdateSets sets;
  Plan plan;
};

/// `evaluate` evaluates an attempt's plan within its limits. It may be called for several, one
/// inside another, and returns normally for just one.
void attempt_plans(Store& store, const Request& request, const Limits& limits,
                   Callback<void(Attempt&)> evaluate);

}  // namespace udl::engine
