#include "solver/src/transactions/update_phase.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/engine/engine.hpp"
#include "solver/src/transactions/answers.hpp"

namespace udl {
namespace {

constexpr std::string_view update_work = "the update phase";

/// The union of the ground instances of updates.
class UpdateUnion {
 public:
  UpdateUnion(Store& store, const Universe& universe, const Limits& limits)
      : store_(store), universe_(universe), limits_(limits) {}

  void add(Term update) {
    if (seen_.insert(update).second) {
      limits_.check_rows(seen_.size(), update_work);
      add_fact(store_,
               store_.kind(update) == Kind::Insert ? outcome_.insertions : outcome_.deletions,
               updated_atom(store_, update));
    }
  }

  /// Those instances that some solution of `condition` gives. The universe is finite.
  void add_instances(Term update, Term condition) {
    limits_.check_time(update_work);
    if (!solvable(store_, condition, universe_, limits_)) {
      return;
    }
    const auto arguments = store_.children(update);
    const auto variable = std::ranges::find_if(arguments, is_variable);
    if (variable == arguments.end()) {
      add(update);
      return;
    }
    for (const Symbol constant : universe_.constants()) {
      const Substitution value{{*variable, as_constant(constant)}};
      add_instances(substitute(store_, update, value), substitute(store_, condition, value));
    }
  }

  Outcome take() && { return std::move(outcome_); }

 private:
  Store& store_;
  const Universe& universe_;
  const Limits& limits_;
  std::set<Term> seen_;
  Outcome outcome_;
};

/// An answer stands only for its instances with consistent updates.
Term condition_of(Store& store, const Answer& answer, const Universe& universe,
                  const Limits& limits) {
  return store.conjunction({answer.constraint, sol(store, answer.updates, universe, limits)});
}

std::optional<Term> first_non_ground(const Store& store, const Answers& answers) {
  std::vector<Term> open;
  for (const Answer& answer : answers.constrained) {
    std::ranges::copy_if(answer.updates, std::back_inserter(open),
                         [&](Term update) { return !is_ground(store, update); });
  }
  sort_unique(store, open);
  return open.empty() ? std::nullopt : std::optional(open.front());
}

/// Answers that differed only in their updates become one.
Answers without_updates(Store& store, const Answers& answers, const Universe& universe,
                        const Limits& limits) {
  const auto updates = [](const Answer& answer) { return !answer.updates.empty(); };
  if (answers.update_sets.empty() && std::ranges::none_of(answers.constrained, updates)) {
    return answers;
  }
  if (answers.constrained.empty()) {
    return {.variables = answers.variables, .rows = sorted(store, answers.rows)};
  }
  std::vector<Term> conditions;
  for (const Answer& answer : answers.list(store)) {
    conditions.push_back(condition_of(store, answer, universe, limits));
  }
  const Term all =
      project(store, store.disjunction(conditions), answers.variables, universe, limits);
  std::vector<Answer> merged;
  for (const Term constraint : store.disjuncts(all)) {
    merged.push_back({constraint});
  }
  return to_answers(store, answers.variables, merged);
}

}  // namespace

Outcome unless_in_conflict(Store& store, Outcome outcome) {
  const std::vector<Term> conflicts = engine::conflicts_in(store, outcome);
  if (conflicts.empty()) {
    return outcome;
  }
  return {.abort = Abort{AbortReason::Conflict, conflicts.front()}};
}

Outcome update_phase(Store& store, const Answers& answers, const Universe& universe,
                     const Limits& limits) {
  if (const auto open = first_non_ground(store, answers); open && !universe.is_finite()) {
    return {.abort = Abort{AbortReason::NonGround, *open}};
  }
  UpdateUnion all(store, universe, limits);
  for (std::size_t row = 0; row < answers.rows.size(); ++row) {
    std::ranges::for_each(answers.updates_of(row), [&](Term update) { all.add(update); });
  }
  for (const Answer& answer : answers.constrained) {
    const Term condition = condition_of(store, answer, universe, limits);
    for (const Term update : answer.updates) {
      all.add_instances(update, condition);
    }
  }
  Outcome outcome = unless_in_conflict(store, std::move(all).take());
  if (!outcome.abort) {
    outcome.answers = without_updates(store, answers, universe, limits);
  }
  return outcome;
}

}  // namespace udl
