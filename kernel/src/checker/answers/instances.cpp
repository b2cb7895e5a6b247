// The order of the search affects its speed, but never what it finds: more values cover more atoms.
#include "kernel/src/checker/answers/instances.hpp"

#include <algorithm>

#include "kernel/internal/terms.hpp"

namespace udl::checker {

std::optional<Term> InstanceSearch::run(const Rule& rule, Term call, const Visit& visit) {
  rule_ = &rule;
  visit_ = &visit;
  left_open_.reset();
  completed_.clear();
  const Conjunction body{rule.body.atoms, store_.conjuncts(rule.body.test)};
  if (auto start = matched(store_, body, store_.children(rule.head), store_.children(call))) {
    complete({std::move(*start)});
  }
  return left_open_;
}

void InstanceSearch::complete(PartialInstance instance) {
  limits_.check_time("the instances of a rule");
  Conjunction& rest = instance.rest;
  if (left_open_ || !tests_.simplify(rest)) {
    return;
  }
  if (const std::optional<Term> atom = listing_.take_covered(rest.atoms)) {
    complete_by_rows(instance, *atom);
    return;
  }
  const std::vector<Term> outcome = outcome_of(instance);
  const auto is_ground_part = [this](Term part) { return is_ground(store_, part); };
  if (rest.atoms.empty() && rest.tests.empty() && std::ranges::all_of(outcome, is_ground_part)) {
    if (auto updates = consistent_set(store_, {outcome.begin() + 1, outcome.end()})) {
      (*visit_)({outcome.front(), std::move(*updates), instance.last_line});
    }
    return;
  }
  std::vector<Term> variables = variables_of(store_, rest);
  std::ranges::copy(free_variables(store_, outcome), std::back_inserter(variables));
  // A rule's own variable can reach its answers, so no list of constants stands for an open
  // universe.
  if (variables.empty() || !slice_.universe().is_finite()) {
    const std::vector<Term>& open = variables.empty() ? rest.tests : variables;
    left_open_ = rest.atoms.empty() ? open.front() : rest.atoms.front();
    return;
  }
  for (const Term value : as_constants(slice_.universe().constants())) {
    complete({matched(store_, rest, {variables.data(), 1}, {&value, 1}).value(), instance.updates,
              instance.last_line});
  }
}

/// Goes on with each fact, or each listed answer, that matches the atom.
void InstanceSearch::complete_by_rows(const PartialInstance& instance, Term atom) {
  const Conjunction& rest = instance.rest;
  const bool is_extensional = slice_.definition_of(store_.predicate(atom)) == nullptr;
  const Rows& rows = listing_.rows_of(atom);
  const auto numbers = listing_.look_up(rows, atom);
  if (numbers.size() > 1 && !is_new(instance, atom)) {
    return;
  }
  for (const std::uint32_t row : numbers) {
    const std::vector<Term> values = as_constants(rows[row]);
    std::optional<Conjunction> next = matched(store_, rest, store_.children(atom), values);
    if (next && is_extensional) {
      complete({std::move(*next), instance.updates, instance.last_line});
    } else if (next) {
      for (const auto& [more, answer] : listing_.answers().at(store_.with_children(atom, values))) {
        std::vector<Term> updates = instance.updates;
        updates.insert(updates.end(), more.begin(), more.end());
        complete({*next, std::move(updates), std::max(instance.last_line, answer.line)});
      }
    }
  }
}

/// Its head, and then all its updates, with the values so far put in.
std::vector<Term> InstanceSearch::outcome_of(const PartialInstance& instance) const {
  std::vector outcome{substitute(store_, rule_->head, instance.rest.values)};
  for (const Term update : rule_->body.updates) {
    outcome.push_back(substitute(store_, update, instance.rest.values));
  }
  outcome.insert(outcome.end(), instance.updates.begin(), instance.updates.end());
  return outcome;
}

/// Values that nothing else uses leave the same to be done. False if it has been, with `atom` still
/// to be met, from lines that are no later.
bool InstanceSearch::is_new(const PartialInstance& instance, Term atom) {
  std::vector<Term> atoms = instance.rest.atoms;
  atoms.push_back(atom);
  // It matters whether a closed item is unknown, but not which: the rest must then have no
  // instance.
  std::vector<Term> tests = instance.rest.tests;
  const std::size_t unknown =
      std::erase_if(
          atoms,
          [this](Term each) { return is_ground(store_, each) && !listing_.is_covered(each); }) +
      std::erase_if(tests, [this](Term each) { return store_.free_variables(each).empty(); });
  if (unknown > 0) {
    tests.push_back(falsity);
  }
  const auto [entry, is_first] = completed_.try_emplace(
      {std::move(atoms), std::move(tests), outcome_of(instance)}, instance.last_line);
  const bool is_earlier = instance.last_line < entry->second;
  entry->second = std::min(entry->second, instance.last_line);
  return is_first || is_earlier;
}

}  // namespace udl::checker
