// Each message names the predicate, the round and the size that the compilation had reached.
#include "solver/src/unfolding/budget.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/spelling.hpp"
#include "solver/src/tuning.hpp"
#include "udl/kernel/error.hpp"

namespace udl::unfolding {

Budget::Budget(const Store& store, const Limits& limits)
    : StepCounter([this] { check(); }), store_(store), limits_(limits) {
  const std::uint64_t size = std::clamp<std::uint64_t>(limits.max_size, 50'000, 1'000'000'000);
  cut_off_ = max_steps_ = size * size / 1000;
}

std::string Budget::describe() const {
  const std::string round =
      status_.round == 0
          ? ""
          : fmt::format(" {} round {}", status_.negating ? "after" : "in", status_.round);
  return fmt::format("the unfolding of {}{}{} ({}, {})",
                     status_.negating ? "the negations in " : "", store_.text(status_.predicate),
                     round, counted(status_.rules, "rule"), counted(status_.literals, "literal"));
}

void Budget::turn_to(Symbol predicate, std::size_t round, bool negating) {
  status_.predicate = predicate;
  status_.round = round;
  status_.negating = negating;
  spend(1);
}

void Budget::add_rule(std::size_t size) {
  ++status_.rules;
  add_literals(size);
}

void Budget::add_literals(std::size_t count) {
  status_.literals += count;
  if (status_.literals > limits_.max_size) {
    limits_.check_size(status_.literals, describe());
  }
}

void Budget::remove_rule(std::size_t size) {
  --status_.rules;
  status_.literals -= size;
}

void Budget::remove_rules(std::span<const Clause> clauses) {
  for (const Clause& clause : clauses) {
    remove_rule(clause.size());
  }
}

void Budget::check_rule_size(std::size_t size) const {
  if (size > max_rule_size) {
    throw LimitReached(
        Limit::Size, fmt::format("{} gives a rule of {} literals, and the limit is {}", describe(),
                                 size, max_rule_size));
  }
}

void Budget::cut_off_after(std::uint64_t more) {
  cut_off_ = std::min(max_steps_, steps() - attempted_ + more);
}

bool Budget::try_within(std::uint64_t more, const std::function<void()>& work) {
  const Status before = status_;
  cut_off_after(more);
  try {
    work();
  } catch (const LimitReached& reached) {
    if (reached.limit() != Limit::Size || steps() - attempted_ > max_steps_) {
      throw;
    }
    status_ = before;
    lift_cut_off();
    return false;
  }
  lift_cut_off();
  return true;
}

void Budget::check() const {
  const std::string work = describe();
  limits_.check_time(work);
  if (limits_.progress) {
    limits_.progress(work);
  }
  if (!may_give_up() && steps() - attempted_ > cut_off_) {
    throw LimitReached(Limit::Size,
                       fmt::format("{} took more than the limit of {} steps (--max-size raises it)",
                                   work, max_steps_));
  }
}

Budget::Attempt::Attempt(Budget& budget, std::uint64_t steps)
    : budget_(budget), start_(budget.steps()) {
  const std::uint64_t pool = budget_.max_steps_ / tuning::simplifying_share;
  budget_.give_up_at(start_ + std::min(steps, pool - std::min(pool, budget_.attempted_)));
}

Budget::Attempt::~Attempt() {
  budget_.attempted_ += budget_.steps() - start_;
  budget_.give_up_at(never);
}

}  // namespace udl::unfolding
