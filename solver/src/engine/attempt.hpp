// Plans an evaluation, and replaces a plan whose demand runs away. Demand on several arguments can
// grow to the product of their values, where the whole predicate may have a handful of rows:
//
//   p(X, Y) :- p(A, Y), e(A, X).     p(X, Y) :- p(X, A), e(A, Y).     ?- p(a, b).
//
// Which is the smaller shows only in the data. So whenever such a demand has grown fourfold past
// the facts, a plan that computes the predicate whole may spend half as many rows.
#pragma once

#include <optional>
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
};

/// A plan, with all that it refers to.
struct Attempt {
  Attempt(Store& store, const Request& request, std::optional<Symbol> undemanded, Limits allowed);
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
