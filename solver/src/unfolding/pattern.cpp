// The order serves twice: matching fails early in it, and splitting in it leaves few variables that
// link what is decided to what is not.
#include "solver/src/unfolding/pattern.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "solver/src/unfolding/case.hpp"

namespace udl::unfolding {
namespace {

constexpr Value not_numbered = unnamed(0);

bool is_condition(const Literal& literal, Negation negation) {
  return literal.role() == Role::Differ ||
         (literal.role() == Role::Negated && negation == Negation::Absent);
}

/// Greater is sooner: first what only filters, then what goes on from the latest variable.
auto urgency(const Literal& literal, std::span<const Value> numbers, Negation negation) {
  int fresh = 0;
  std::size_t latest = 0;
  for (const Value value : literal.arguments) {
    if (is_open(value) && numbers[number_of(value)] == not_numbered) {
      ++fresh;
    } else if (is_open(value)) {
      latest = std::max(latest, 1 + number_of(numbers[number_of(value)]));
    }
  }
  return std::tuple(fresh == 0, !is_condition(literal, negation), latest, -fresh);
}

/// Lists the relations to find, and links each step that finds one to the others that do.
void link_relations(Pattern& pattern) {
  std::vector<StepSet> seen;
  for (std::size_t index = 0; index < pattern.steps.size(); ++index) {
    Pattern::Step& step = pattern.steps[index];
    if (step.action != Pattern::Action::Find) {
      continue;
    }
    const Relation relation = pattern.clause.body[step.literal].relation;
    const auto use =
        std::find_if(pattern.relations.begin(), pattern.relations.end(),
                     [&](const Pattern::Use& old) { return old.relation == relation; });
    step.relation = static_cast<std::uint32_t>(use - pattern.relations.begin());
    if (use == pattern.relations.end()) {
      pattern.relations.push_back({relation});
      seen.push_back(0);
      pattern.signature |= signature_of(relation);
      pattern.update_relation_count += is_update(relation.role) ? 1U : 0U;
    }
    pattern.update_count += is_update(relation.role) ? 1U : 0U;
    step.later = ++pattern.relations[step.relation].literals;
    step.siblings = seen[step.relation];
    seen[step.relation] |= only_step(index);
  }
  for (Pattern::Step& step : pattern.steps) {
    if (step.action == Pattern::Action::Find) {
      step.later = pattern.relations[step.relation].literals - step.later;
    }
  }
}

/// `binders` holds, for each variable that has a value so far, the step that gives it.
void add_steps(Pattern& pattern, std::uint32_t index, bool condition,
               std::vector<StepSet>& binders) {
  Pattern::Step step{.action = condition ? Pattern::Action::Check : Pattern::Action::Find,
                     .literal = index,
                     .bound = static_cast<std::uint32_t>(binders.size())};
  for (const Value value : pattern.clause.body[index].arguments) {
    if (!is_open(value)) {
      continue;
    }
    if (number_of(value) == binders.size()) {
      binders.push_back(only_step(pattern.steps.size()));
      if (condition) {
        pattern.steps.push_back({.action = Pattern::Action::Choose, .bound = step.bound++});
        ++pattern.choice_count;
      }
    }
    if (number_of(value) < step.bound) {
      step.parents |= binders[number_of(value)];
    }
  }
  pattern.steps.push_back(step);
  pattern.has_conditions = pattern.has_conditions || condition;
}

}  // namespace

Clause connected(Clause clause, Negation negation, Effort& effort) {
  effort.spend(clause.size() * (clause.size() + 8));
  std::vector<Value> numbers(clause.names.size(), not_numbered);
  std::vector<Symbol> names;
  names.reserve(numbers.size());
  const auto meet = [&](const Values& values) {
    for (const Value value : values) {
      if (is_open(value) && numbers[number_of(value)] == not_numbered) {
        numbers[number_of(value)] = numbered(names.size());
        names.push_back(clause.names[number_of(value)]);
      }
    }
  };
  meet(clause.head);
  for (auto next = clause.body.begin(); next != clause.body.end(); ++next) {
    auto best = next;
    auto most = urgency(*best, numbers, negation);
    for (auto other = next + 1; other != clause.body.end() && !std::get<0>(most); ++other) {
      if (const auto value = urgency(*other, numbers, negation); value > most) {
        best = other;
        most = value;
      }
    }
    if (best != next) {
      std::iter_swap(next, best);
    }
    meet(next->arguments);
  }
  substitute(clause, numbers);
  clause.names = std::move(names);
  return clause;
}

Pattern pattern_of(const Clause& clause, Effort& effort, Negation negation) {
  Pattern pattern{connected(clause, negation, effort)};
  std::vector<StepSet> binders;
  for (const Value value : pattern.clause.head) {
    if (value == numbered(binders.size())) {
      binders.push_back(0);
    }
  }
  pattern.steps.reserve(clause.body.size());
  for (std::uint32_t index = 0; index < clause.body.size(); ++index) {
    add_steps(pattern, index, is_condition(pattern.clause.body[index], negation), binders);
  }
  link_relations(pattern);
  return pattern;
}

}  // namespace udl::unfolding
