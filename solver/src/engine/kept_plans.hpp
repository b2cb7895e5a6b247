// The plans of earlier goals, for later ones of the same *shape*. The engine only compares
// constants for equality, so renaming one to one those that no rule names turns a right plan into
// a right plan. They are the goal's *parameters*. A constant that a rule names stays in the shape,
// and so does which parameters are equal:
//
//   ?- path(a, b).   ?- path(c, d).      one shape
//   ?- path(a, a).                       another
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/engine/plan.hpp"

namespace udl::engine {

struct GoalShape {
  std::vector<std::uint32_t> words{};
  /// In the order in which they first occur.
  std::vector<Term> parameters{};
};

/// What the planner knew of a predicate.
struct Assumption {
  bool is_current = false;
  /// The logarithm of its size, to base 4.
  std::size_t magnitude = 0;
  bool is_looked_up = false;

  friend bool operator==(const Assumption&, const Assumption&) = default;
};

/// For each predicate that is needed, as things stand.
std::vector<Assumption> assumptions_of(const FlatProgram& flat);

/// A plan, with what evaluating it needs.
struct GoalPlan {
  FlatProgram flat;
  std::vector<Assumption> assumptions{};
  Plan plan{};
  bool assumes_consistent = false;
};

class KeptPlans {
 public:
  KeptPlans(const Store& store, std::span<const Rule> rules);

  /// None for a very long goal. Transactions and listings of answers have different plans.
  [[nodiscard]] std::optional<GoalShape> shape_of(const Goal& goal, bool is_transaction) const;
  /// Takes out the plan for this shape, with its parameters, if the planner would still choose it.
  std::optional<GoalPlan> take(const GoalShape& shape, Facts* facts);
  /// Passes over a plan that has the parameters elsewhere than in its atoms and tests.
  void put(GoalShape shape, GoalPlan plan);
  void clear() noexcept;

 private:
  struct Entry {
    GoalPlan plan;
    std::vector<Term> parameters;
    std::size_t size;
  };

  void add_to_shape(Term term, GoalShape& shape) const;

  const Store& store_;
  /// By symbol.
  std::vector<bool> is_in_rules_;
  std::map<std::vector<std::uint32_t>, Entry> entries_;
  std::size_t size_ = 0;
};

}  // namespace udl::engine
