// A clause prepared for matching: its literals in an order in which each narrows down the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/src/clauses/clause.hpp"
#include "solver/src/clauses/step_counter.hpp"

namespace udl::clauses {

/// What it takes for a pattern's `not p(t)` to hold in a subject.
enum class Negation : std::uint8_t {
  Listed,  ///< the subject has the same literal
  Absent,  ///< the subject, which is ground, does not need `p(t)`
};

/// The same clause with its variables numbered in the order in which to split on them.
Clause in_splitting_order(const Clause& clause, StepCounter& steps);

/// A set of instructions. The last bit stands for all instructions from there on.
using InstructionSet = std::uint64_t;
inline constexpr std::size_t last_bit = 63;
constexpr InstructionSet only(std::size_t index) {
  return InstructionSet{1} << (index < last_bit ? index : last_bit);
}

struct Pattern {
  enum class Action : std::uint8_t {
    Find,    ///< map a literal to one of the subject's
    Choose,  ///< give any value to a variable that occurs in conditions alone
    Check,   ///< test a condition
  };

  struct Instruction {
    Action action = Action::Find;
    /// Indexes into `clause.body` and, for Action::Find, `functors`.
    std::uint32_t literal = 0;
    std::uint32_t functor = 0;
    /// How many variables have values before it.
    std::uint32_t bound = 0;
    /// How many later instructions find a literal of the same functor.
    std::uint32_t later = 0;
    /// The instructions that gave those of its variables their values.
    InstructionSet parents = 0;
    /// The earlier instructions that find a literal of the same functor.
    InstructionSet siblings = 0;
  };

  struct Count {
    Functor functor{};
    std::uint32_t literals = 0;
  };

  Clause clause{};
  std::vector<Instruction> instructions{};
  /// The functors to find, in order.
  std::vector<Count> functors{};
  std::uint64_t signature = 0;
  std::size_t update_count = 0;
  std::size_t update_functor_count = 0;
  std::size_t choice_count = 0;
  bool has_conditions = false;
};

Pattern pattern_of(const Clause& clause, StepCounter& steps, Negation negation = Negation::Listed);

}  // namespace udl::clauses
