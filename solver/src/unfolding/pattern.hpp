// A clause prepared for matching: its literals in an order in which each narrows down the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/src/unfolding/clause.hpp"
#include "solver/src/unfolding/effort.hpp"

namespace udl::unfolding {

/// What it takes for a pattern's `not p(t)` to hold in a case.
enum class Negation : std::uint8_t {
  Listed,  ///< the case has the same literal
  Absent,  ///< the case, which is ground, does not need `p(t)`
};

/// The same clause with its variables numbered in the order in which to split on them.
Clause in_splitting_order(const Clause& clause, Effort& effort);

/// A set of steps. The last bit stands for all steps from there on.
using StepSet = std::uint64_t;
inline constexpr std::size_t last_step_bit = 63;
constexpr StepSet only_step(std::size_t step) {
  return StepSet{1} << (step < last_step_bit ? step : last_step_bit);
}

struct Pattern {
  enum class Action : std::uint8_t {
    Find,    ///< map a literal to one of the case's
    Choose,  ///< give any value to a variable that occurs in conditions alone
    Check,   ///< test a condition
  };

  struct Step {
    Action action = Action::Find;
    /// Indexes into `clause.body` and, for Action::Find, `relations`.
    std::uint32_t literal = 0;
    std::uint32_t relation = 0;
    /// How many variables have values before it.
    std::uint32_t bound = 0;
    /// How many later steps find a literal of the same relation.
    std::uint32_t later = 0;
    /// The steps that gave those of its variables their values.
    StepSet parents = 0;
    /// The earlier steps that find a literal of the same relation.
    StepSet siblings = 0;
  };

  struct Use {
    Relation relation{};
    std::uint32_t literals = 0;
  };

  Clause clause{};
  std::vector<Step> steps{};
  /// The relations to find, in order.
  std::vector<Use> relations{};
  std::uint64_t signature = 0;
  std::size_t update_count = 0;
  std::size_t update_relation_count = 0;
  std::size_t choice_count = 0;
  bool has_conditions = false;
};

Pattern pattern_of(const Clause& clause, Effort& effort, Negation negation = Negation::Listed);

}  // namespace udl::unfolding
