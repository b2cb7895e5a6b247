// Decides what each call in a body is told: sideways information passing. The order chosen here
// only shapes demand; the core orders the joins themselves by size.
//
// Demand pays when it is narrow. So a call is told only the *focused* variables, those that a chain
// of atoms ties to a constant, to the caller's demand or to a narrow predicate. It is told all that
// is bound only if it would not be safe otherwise.
#pragma once

#include <vector>

#include "solver/src/engine/analysis.hpp"

namespace udl::engine {

struct Demand {
  Adornment bound{};
  /// Whether the values are few, because no recursion has had a hand in them.
  bool pinned = false;

  friend auto operator<=>(const Demand&, const Demand&) = default;
};

struct Step {
  Term atom{};
  bool negated = false;
  Demand demand{};
  /// Whether its demand draws on all earlier positive steps, and not only on the focused ones.
  bool wide = false;
  /// Whether it focuses its variables.
  bool focused = false;
};

struct BodyOrder {
  /// The positive atoms, then the negated ones.
  std::vector<Step> steps{};
  /// Variables that nothing binds. They range over the finite universe.
  std::vector<Term> enumerated{};
};

BodyOrder order_body(const Store& store, Analysis& analysis, const Rule& rule,
                     const Demand& demand);

}  // namespace udl::engine
