// Both orders change only the cost: they let matching fail early, and splitting succeed early.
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

/// Numbers the variables of a clause in the order in which they are met.
class Renumbering {
 public:
  explicit Renumbering(const Clause& clause) : numbers_(clause.names.size(), not_numbered) {
    met_.reserve(numbers_.size());
    meet(clause.head);
  }

  [[nodiscard]] std::span<const Value> numbers() const { return numbers_; }
  [[nodiscard]] std::span<const Value> met() const { return met_; }

  void meet(const Values& values) {
    for (const Value value : values) {
      if (is_open(value) && numbers_[number_of(value)] == not_numbered) {
        numbers_[number_of(value)] = numbered(met_.size());
        met_.push_back(value);
      }
    }
  }

  void apply(Clause& clause) const {
    std::vector<Symbol> names(met_.size());
    std::transform(met_.begin(), met_.end(), names.begin(),
                   [&](Value variable) { return clause.names[number_of(variable)]; });
    clause.names = std::move(names);
    substitute(clause, numbers_);
  }

 private:
  std::vector<Value> numbers_;
  std::vector<Value> met_;
};

/// The same clause with each literal close to those that it shares variables with, and variables
/// numbered in order of first occurrence. Mere conditions come once their variables have occurred.
Clause connected(Clause clause, Negation negation, Effort& effort) {
  effort.spend(clause.size() * (clause.size() + 8));
  Renumbering order(clause);
  for (auto next = clause.body.begin(); next != clause.body.end(); ++next) {
    auto best = next;
    auto most = urgency(*best, order.numbers(), negation);
    for (auto other = next + 1; other != clause.body.end() && !std::get<0>(most); ++other) {
      if (const auto value = urgency(*other, order.numbers(), negation); value > most) {
        best = other;
        most = value;
      }
    }
    if (best != next) {
      std::iter_swap(next, best);
    }
    order.meet(next->arguments);
  }
  order.apply(clause);
  return clause;
}

}  // namespace

// The variables of updates go first: until two updates are equal, no rival with fewer can match.
// The others go breadth first, since what a round added is at one distance from the head.
Clause in_splitting_order(const Clause& clause, Effort& effort) {
  Clause result = connected(clause, Negation::Listed, effort);
  Renumbering order(result);
  for (const Literal& literal : result.body) {
    if (is_update(literal.role())) {
      order.meet(literal.arguments);
    }
  }
  for (std::size_t next = 0; order.met().size() < result.names.size(); ++next) {
    for (const Literal& literal : result.body) {
      if (next == order.met().size() ||
          (literal.role() != Role::Differ && mentions(literal.arguments, order.met()[next]))) {
        order.meet(literal.arguments);
      }
    }
  }
  order.apply(result);
  return result;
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
