// Decides what each call in a body is told: sideways information passing. The order chosen here
// only shapes demand; the core orders the joins themselves by size.
//
// Demand pays when it is small. So a call is told only the *restricted* variables, those that a
// chain of atoms ties to a constant, to the caller's demand or to a selective predicate. It is told
// all that is bound only if it would not be safe otherwise.
#pragma once

#include <vector>

#include "solver/src/engine/plan.hpp"
#include "solver/src/engine/selectivity.hpp"

namespace udl::engine {

struct Subgoal {
  Term atom{};
  Demand demand{};
  /// Whether its demand draws on all earlier positive subgoals, and not only on those that
  /// restrict.
  bool needs_all = false;
  /// Whether it restricts its variables.
  bool restricts = false;
  /// Whether it does so only because its predicate is selective.
  bool is_selective = false;
};

struct BodyOrder {
  std::vector<Subgoal> positive{};
  /// Variables that nothing binds. They range over the finite universe.
  std::vector<Term> enumerated{};
  std::vector<Subgoal> negative{};
};

BodyOrder order_body(Analysis& analysis, const Selectivity& selectivity, const Rule& rule,
                     const Demand& demand);

}  // namespace udl::engine
