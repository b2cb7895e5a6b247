// Keeps a compilation within its limits: on the size of its rules, and on its steps of search.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "solver/src/clauses/clause.hpp"
#include "solver/src/clauses/step_counter.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"

namespace udl::unfolding {

using clauses::Arguments;
using clauses::Clause;
using clauses::Functor;
using clauses::Literal;
using clauses::number_of;
using clauses::numbered;
using clauses::Role;

/// The literals that one rule may have. Searches recurse once for each.
inline constexpr std::size_t max_rule_size = 4096;

/// Where a compilation stands, for messages.
struct Status {
  Symbol predicate{};
  /// 0 for ground rules, which are not found in rounds.
  std::size_t round = 0;
  /// Whether the rounds are over, and negations are being unfolded.
  bool negating = false;
  /// Of all predicates so far.
  std::size_t rules = 0;
  std::size_t literals = 0;
};

/// `spend` throws LimitReached past the time limit, or past the steps that the size limit allows.
class Budget : public clauses::StepCounter {
 public:
  Budget(const Store& store, const Limits& limits);

  [[nodiscard]] const Limits& limits() const { return limits_; }
  /// Rules are compared in pairs, so this goes with the square of Limits::max_size.
  [[nodiscard]] std::uint64_t max_steps() const { return max_steps_; }
  /// Such as "the unfolding of p in round 3 (7 rules, 40 literals)".
  [[nodiscard]] std::string describe() const;

  void turn_to(Symbol predicate, std::size_t round, bool negating = false);
  /// Counts a rule of `size` literals into the result, or out of it.
  void add_rule(std::size_t size);
  void remove_rule(std::size_t size);
  void remove_rules(std::span<const Clause> clauses);
  /// The same for the literals inside a rule's formulas.
  void add_literals(std::size_t count);
  void remove_literals(std::size_t count) { status_.literals -= count; }
  void check_rule_size(std::size_t size) const;

  /// Has `spend` throw sooner: after this many more steps.
  void cut_off_after(std::uint64_t more);
  /// Runs `work` with such a cut-off. If it passes a size limit, forgets the rules that it counted
  /// and returns false.
  bool try_within(std::uint64_t more, const std::function<void()>& work);
  void lift_cut_off() { cut_off_ = max_steps_; }

  /// While one lives, the work is a simplification that can be done without. It gives up after
  /// `steps`, or at once if attempts have had their share of the compilation's steps.
  class Attempt {
   public:
    Attempt(Budget& budget, std::uint64_t steps);
    Attempt(const Attempt&) = delete;
    Attempt& operator=(const Attempt&) = delete;
    ~Attempt();

   private:
    Budget& budget_;
    std::uint64_t start_;
  };

 private:
  void check() const;

  const Store& store_;
  const Limits& limits_;
  Status status_;
  std::uint64_t max_steps_ = 0;
  std::uint64_t cut_off_ = 0;
  std::uint64_t attempted_ = 0;
};

}  // namespace udl::unfolding
