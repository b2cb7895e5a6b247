#include "solver/src/constraints/learning.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::constraints {

Choice ClauseSearch::add_variable(const std::optional<Assumption>& meaning) {
  variables_.push_back({.meaning = meaning});
  watches_.resize(2 * variables_.size());
  return Choice{static_cast<std::uint32_t>(watches_.size() - 2)};
}

Assumption ClauseSearch::meaning(Choice choice) {
  const Assumption& positive = variable(choice).meaning.value();
  return static_cast<std::size_t>(choice) % 2 == 0 ? positive : positive.opposite();
}

void ClauseSearch::add_clause(std::vector<Choice> choices) {
  Choices sorted = choices;
  std::ranges::sort(sorted);
  if (std::ranges::adjacent_find(sorted) != sorted.end()) {
    choices.assign(sorted.begin(), std::unique(sorted.begin(), sorted.end()));
  }
  if (choices.size() > 1) {
    given_clauses_ = keep(std::move(choices)) + 1;
  } else if (choices.empty() || fails(choices[0])) {
    is_refuted_ = true;
  } else if (!holds(choices[0])) {
    take(choices[0], 0);
  }
}

ClauseSearch::ClauseIndex ClauseSearch::keep(Choices choices) {
  const auto index = static_cast<ClauseIndex>(clauses_.size());
  watches(choices[0]).push_back(index);
  watches(choices[1]).push_back(index);
  clauses_.push_back({.choices = std::move(choices)});
  return index;
}

void ClauseSearch::take(Choice choice, ClauseIndex reason) {
  Variable& chosen = variable(choice);
  chosen.taken = choice;
  chosen.level = decisions_.size();
  chosen.reason = reason;
  trail_.push_back(choice);
}

void ClauseSearch::backtrack(std::size_t level) {
  if (level >= decisions_.size()) {
    return;
  }
  std::size_t retracted = 0;
  for (; trail_.size() > decisions_[level].trail_size; trail_.pop_back()) {
    Variable& chosen = variable(trail_.back());
    chosen.taken.reset();
    retracted += chosen.meaning && trail_.size() <= in_form_ ? 1U : 0U;
  }
  form_.retract_to(form_.size() - retracted);
  propagated_ = trail_.size();
  in_form_ = std::min(in_form_, trail_.size());
  clauses_held_ = decisions_[level].clauses_held;
  decisions_.resize(level);
}

bool ClauseSearch::solve() {
  std::size_t conflicts = 0;
  std::size_t patience = tuning::conflicts_before_restart;
  while (!is_refuted_) {
    context_.tick();
    std::optional<Choices> conflict = propagate();
    if (conflict) {
      is_refuted_ = !learn_from(std::move(*conflict));
      ++conflicts;
    } else if (conflicts > patience) {
      restart();
      conflicts = 0;
      patience += tuning::conflicts_before_restart / 4;
    } else if (const auto choice = next_decision()) {
      decisions_.push_back({trail_.size(), clauses_held_});
      take(*choice, 0);
    } else if (form_.is_solvable()) {
      return true;
    } else {
      is_refuted_ = decisions_.empty() || !learn_from(explain(true));
    }
  }
  return false;
}

/// A watched choice, or its negation, that follows from the form. Taking these before any guess
/// lets the clauses propagate what the form knows, and saves most conflicts.
std::optional<Choice> ClauseSearch::implied_choice() {
  const std::size_t end = std::min(given_clauses_, clauses_held_ + tuning::recent_clauses);
  for (std::size_t index = clauses_held_; index < end; ++index) {
    const auto watched = std::span(clauses_[index].choices).first(2);
    if (holds(watched[0]) || holds(watched[1])) {
      continue;
    }
    for (const Choice choice : watched) {
      if (variable(choice).taken || !variable(choice).meaning) {
        continue;
      }
      if (const std::optional<bool> known = form_.value(meaning(choice))) {
        return *known ? choice : negated(choice);
      }
    }
  }
  return std::nullopt;
}

std::optional<Choice> ClauseSearch::next_decision() {
  // Until a clause has been learned, guessing is cheaper.
  if (const auto implied = clauses_.size() > given_clauses_ ? implied_choice() : std::nullopt) {
    return implied;
  }
  const std::size_t recent = std::min(clauses_.size() - given_clauses_, tuning::recent_clauses);
  for (std::size_t age = 1; age <= recent; ++age) {
    if (const auto choice = best_open_choice(clauses_[clauses_.size() - age])) {
      return choice;
    }
  }
  for (; clauses_held_ < given_clauses_; ++clauses_held_) {
    if (const auto choice = best_open_choice(clauses_[clauses_held_])) {
      return choice;
    }
  }
  return std::nullopt;
}

/// None if the clause holds.
std::optional<Choice> ClauseSearch::best_open_choice(const Clause& clause) {
  std::optional<Choice> best;
  for (const Choice choice : clause.choices) {
    if (holds(choice)) {
      return std::nullopt;
    }
    if (!fails(choice) && (!best || variable(choice).activity > variable(*best).activity)) {
      best = choice;
    }
  }
  const bool is_futile = best && variable(*best).meaning && form_.value(meaning(*best)) == false;
  return is_futile ? negated(*best) : best;
}

std::optional<ClauseSearch::Choices> ClauseSearch::propagate() {
  while (propagated_ < trail_.size()) {
    if (auto conflict = visit_watches(negated(trail_[propagated_++]))) {
      return conflict;
    }
  }
  return assume_trail();
}

std::optional<ClauseSearch::Choices> ClauseSearch::visit_watches(Choice failed) {
  std::optional<Choices> conflict;
  std::erase_if(watches(failed), [&](ClauseIndex index) {
    Choices& choices = clauses_[index].choices;
    if (choices[0] == failed) {
      std::swap(choices[0], choices[1]);
    }
    if (conflict || holds(choices[0])) {
      return false;
    }
    if (watch_another(index)) {
      return true;
    }
    if (fails(choices[0])) {
      conflict = choices;
    } else {
      take(choices[0], index);
    }
    return false;
  });
  return conflict;
}

bool ClauseSearch::watch_another(ClauseIndex index) {
  auto& [choices, resume] = clauses_[index];
  for (std::size_t tried = 2; tried < choices.size(); ++tried) {
    if (!fails(choices[resume])) {
      std::swap(choices[1], choices[resume]);
      watches(choices[1]).push_back(index);
      return true;
    }
    resume = resume + 1 < choices.size() ? resume + 1 : 2;
  }
  return false;
}

std::optional<ClauseSearch::Choices> ClauseSearch::assume_trail() {
  for (; in_form_ < trail_.size(); ++in_form_) {
    if (const Choice next = trail_[in_form_];
        variable(next).meaning && !form_.assume(meaning(next))) {
      return decisions_.empty() ? Choices() : explain(false);
    }
  }
  return std::nullopt;
}

// Leaves in the form only what needs no decision. The next propagation assumes the rest again.
ClauseSearch::Choices ClauseSearch::explain(bool by_solving) {
  const std::size_t first = decisions_.front().trail_size;
  Choices suspects;
  for (std::size_t at = first; at < in_form_; ++at) {
    if (variable(trail_[at]).meaning) {
      suspects.push_back(trail_[at]);
    }
  }
  form_.retract_to(form_.size() - suspects.size());
  const std::size_t certain = form_.size();
  Choices blamed;
  if (!by_solving) {
    blamed.push_back(trail_[in_form_]);
  }
  if (can_assume(blamed, by_solving) && !suspects.empty()) {
    blame(suspects, by_solving, blamed);
  }
  form_.retract_to(certain);
  in_form_ = first;
  std::ranges::transform(blamed, blamed.begin(), negated);
  return blamed;
}

// Junker's QuickXplain. The suspects contradict the form, and early ones are preferred.
void ClauseSearch::blame(std::span<const Choice> suspects, bool by_solving, Choices& blamed) {
  context_.tick();
  if (suspects.size() == 1) {
    blamed.push_back(suspects[0]);
    return;
  }
  const std::size_t size = form_.size();
  const std::size_t earlier_blamed = blamed.size();
  const auto early = suspects.first(suspects.size() / 2);
  if (can_assume(early, by_solving)) {
    blame(suspects.subspan(early.size()), by_solving, blamed);
    form_.retract_to(size);
    if (can_assume(std::span(blamed).subspan(earlier_blamed), by_solving)) {
      blame(early, by_solving, blamed);
    }
  } else {
    form_.retract_to(size);
    blame(early, by_solving, blamed);
  }
  form_.retract_to(size);
}

bool ClauseSearch::can_assume(std::span<const Choice> choices, bool by_solving) {
  return std::ranges::all_of(choices, [&](Choice next) { return form_.assume(meaning(next)); }) &&
         (!by_solving || form_.is_solvable());
}

void ClauseSearch::latest_first(std::span<Choice> choices) {
  std::ranges::stable_sort(choices, std::greater(),
                           [this](Choice choice) { return variable(choice).level; });
}

bool ClauseSearch::learn_from(Choices conflict) {
  latest_first(conflict);
  if (conflict.empty() || variable(conflict[0]).level == 0) {
    return false;
  }
  backtrack(variable(conflict[0]).level);
  Choices learned = first_implication_point(conflict);
  latest_first(learned);
  const Choice implied = learned[0];
  backtrack(learned.size() == 1 ? 0 : variable(learned[1]).level);
  take(implied, learned.size() == 1 ? 0 : keep(std::move(learned)));

  bump_ *= tuning::activity_growth;
  if (constexpr double largest = 1e100; bump_ > largest) {
    for (Variable& each : variables_) {
      each.activity /= largest;
    }
    bump_ /= largest;
  }
  return true;
}

/// Resolves the conflict with reasons until one choice of the last level is left.
ClauseSearch::Choices ClauseSearch::first_implication_point(const Choices& conflict) {
  Choices learned;
  std::size_t open = 0;
  const auto add = [&](Choice choice) {
    Variable& chosen = variable(choice);
    if (chosen.level == 0 || std::exchange(chosen.is_seen, true)) {
      return;
    }
    chosen.activity += bump_;
    if (chosen.level == decisions_.size()) {
      ++open;
    } else {
      learned.push_back(choice);
    }
  };
  std::ranges::for_each(conflict, add);
  for (auto next = trail_.rbegin(); open > 0; ++next) {
    Variable& chosen = variable(*next);
    if (!chosen.is_seen) {
      continue;
    }
    if (--open == 0) {
      learned.push_back(negated(*next));
    } else {
      std::ranges::for_each(clauses_[chosen.reason].choices, add);
    }
    chosen.is_seen = false;
  }
  for (const Choice choice : learned) {
    variable(choice).is_seen = false;
  }
  return learned;
}

/// Takes back every decision and, if there are many learned clauses, forgets the longer half.
void ClauseSearch::restart() {
  backtrack(0);
  const std::span learned = std::span(clauses_).subspan(given_clauses_);
  if (learned.size() < given_clauses_ + tuning::most_learned_clauses) {
    return;
  }
  std::ranges::stable_sort(learned, {}, [](const Clause& clause) { return clause.choices.size(); });
  clauses_.resize(given_clauses_ + learned.size() / 2);
  watches_.assign(watches_.size(), {});
  for (Clause& clause : std::exchange(clauses_, {})) {
    keep(std::move(clause.choices));
  }
}

}  // namespace udl::constraints
