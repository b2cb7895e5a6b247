// Each message names the predicate, the round and the size that the compilation had reached.
#include "solver/src/unfolding/effort.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/spelling.hpp"
#include "udl/kernel/error.hpp"

namespace udl::unfolding {

constexpr std::uint64_t steps_between_checks = 1U << 16U;

Effort::Effort(const Store& store, const Limits& limits) : store_(store), limits_(limits) {
  const std::uint64_t size = std::clamp<std::uint64_t>(limits.max_size, 50'000, 1'000'000'000);
  cut_off_ = max_steps_ = size * size / 1000;
}

std::string Effort::describe() const {
  const std::string round =
      status_.round == 0
          ? ""
          : fmt::format(" {} round {}", status_.negating ? "after" : "in", status_.round);
  return fmt::format("the unfolding of {}{}{} ({}, {})",
                     status_.negating ? "the negations in " : "", store_.text(status_.predicate),
                     round, counted(status_.rules, "rule"), counted(status_.literals, "literal"));
}

void Effort::turn_to(Symbol predicate, std::size_t round, bool negating) {
  status_.predicate = predicate;
  status_.round = round;
  status_.negating = negating;
  spend(1);
}

void Effort::add_rule(std::size_t size) {
  ++status_.rules;
  add_literals(size);
}

void Effort::add_literals(std::size_t count) {
  status_.literals += count;
  if (status_.literals > limits_.max_size) {
    limits_.check_size(status_.literals, describe());
  }
}

void Effort::remove_rule(std::size_t size) {
  --status_.rules;
  status_.literals -= size;
}

void Effort::remove_rules(std::span<const Clause> clauses) {
  for (const Clause& clause : clauses) {
    remove_rule(clause.size());
  }
}

void Effort::check_rule_size(std::size_t size) const {
  if (size > max_rule_size) {
    throw LimitReached(
        Limit::Size, fmt::format("{} gives a rule of {} literals, and the limit is {}", describe(),
                                 size, max_rule_size));
  }
}

void Effort::cut_off_after(std::uint64_t steps) {
  cut_off_ = std::min(max_steps_, steps_ - attempted_ + steps);
}

bool Effort::try_within(std::uint64_t steps, const std::function<void()>& work) {
  const Status before = status_;
  cut_off_after(steps);
  try {
    work();
  } catch (const LimitReached& reached) {
    if (reached.limit() != Limit::Size || steps_ - attempted_ > max_steps_) {
      throw;
    }
    status_ = before;
    lift_cut_off();
    return false;
  }
  lift_cut_off();
  return true;
}

void Effort::check() {
  next_check_ = steps_ + steps_between_checks;
  const std::string work = describe();
  limits_.check_time(work);
  if (limits_.progress) {
    limits_.progress(work);
  }
  if (give_up_at_ == never && steps_ - attempted_ > cut_off_) {
    throw LimitReached(Limit::Size,
                       fmt::format("{} took more than the limit of {} steps (--max-size raises it)",
                                   work, max_steps_));
  }
}

Effort::Attempt::Attempt(Effort& effort, std::uint64_t steps)
    : effort_(effort), start_(effort.steps_) {
  const std::uint64_t pool = effort_.max_steps_ / 4;
  effort_.give_up_at_ = start_ + std::min(steps, pool - std::min(pool, effort_.attempted_));
}

Effort::Attempt::~Attempt() {
  effort_.attempted_ += effort_.steps_ - start_;
  effort_.give_up_at_ = never;
}

}  // namespace udl::unfolding
