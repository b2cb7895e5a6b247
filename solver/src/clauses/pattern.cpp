// Both orders change only the cost: they let matching fail early, and splitting succeed early.
#include "solver/src/clauses/pattern.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "solver/src/clauses/subject.hpp"

namespace udl::clauses {
namespace {

bool is_condition(const Literal& literal, Negation negation) {
  return literal.role() == Role::Differ ||
         (literal.role() == Role::Negated && negation == Negation::Absent);
}

/// Greater is sooner: first what only filters, then what goes on from the latest variable.
auto urgency(const Literal& literal, const Renumbering& order, Negation negation) {
  int fresh = 0;
  std::size_t latest = 0;
  for (const Term value : literal.arguments) {
    if (is_variable(value) && !order.has_met(value)) {
      ++fresh;
    } else if (is_variable(value)) {
      latest = std::max(latest, 1 + number_of(image_of(value, order.images())));
    }
  }
  return std::tuple(fresh == 0, !is_condition(literal, negation), latest, -fresh);
}

/// Lists the functors to find, and links each instruction that finds one to the others that do.
void link_functors(Pattern& pattern) {
  std::vector<InstructionSet> seen;
  for (std::size_t index = 0; index < pattern.instructions.size(); ++index) {
    Pattern::Instruction& instruction = pattern.instructions[index];
    if (instruction.action != Pattern::Action::Find) {
      continue;
    }
    const Functor functor = pattern.clause.body[instruction.literal].functor;
    const auto use =
        std::find_if(pattern.functors.begin(), pattern.functors.end(),
                     [&](const Pattern::Count& old) { return old.functor == functor; });
    instruction.functor = static_cast<std::uint32_t>(use - pattern.functors.begin());
    if (use == pattern.functors.end()) {
      pattern.functors.push_back({functor});
      seen.push_back(0);
      pattern.signature |= signature_of(functor);
      pattern.update_functor_count += is_update(functor.role) ? 1U : 0U;
    }
    pattern.update_count += is_update(functor.role) ? 1U : 0U;
    instruction.later = ++pattern.functors[instruction.functor].literals;
    instruction.siblings = seen[instruction.functor];
    seen[instruction.functor] |= only(index);
  }
  for (Pattern::Instruction& instruction : pattern.instructions) {
    if (instruction.action == Pattern::Action::Find) {
      instruction.later = pattern.functors[instruction.functor].literals - instruction.later;
    }
  }
}

/// `binders` holds, for each variable that has a value so far, the instruction that gives it.
void add_instructions(Pattern& pattern, std::uint32_t index, bool condition,
                      std::vector<InstructionSet>& binders) {
  Pattern::Instruction instruction{
      .action = condition ? Pattern::Action::Check : Pattern::Action::Find,
      .literal = index,
      .bound = static_cast<std::uint32_t>(binders.size())};
  for (const Term value : pattern.clause.body[index].arguments) {
    if (!is_variable(value)) {
      continue;
    }
    if (number_of(value) == binders.size()) {
      binders.push_back(only(pattern.instructions.size()));
      if (condition) {
        pattern.instructions.push_back(
            {.action = Pattern::Action::Choose, .bound = instruction.bound++});
        ++pattern.choice_count;
      }
    }
    if (number_of(value) < instruction.bound) {
      instruction.parents |= binders[number_of(value)];
    }
  }
  pattern.instructions.push_back(instruction);
  pattern.has_conditions = pattern.has_conditions || condition;
}

/// The same clause with each literal close to those that it shares variables with, and variables
/// numbered in order of first occurrence. Mere conditions come once their variables have occurred.
Clause connected(Clause clause, Negation negation, StepCounter& steps) {
  steps.spend(clause.size() * (clause.size() + 8));
  Renumbering order(clause.names.size());
  order.meet(clause.head);
  for (auto next = clause.body.begin(); next != clause.body.end(); ++next) {
    auto best = next;
    auto most = urgency(*best, order, negation);
    for (auto other = next + 1; other != clause.body.end() && !std::get<0>(most); ++other) {
      if (const auto value = urgency(*other, order, negation); value > most) {
        best = other;
        most = value;
      }
    }
    if (best != next) {
      std::iter_swap(next, best);
    }
    order.meet(next->arguments);
  }
  renumber(clause, order);
  return clause;
}

}  // namespace

// The variables of updates go first: until two updates are equal, no subsumer with fewer can match.
// The others go breadth first, since what a round added is at one distance from the head.
Clause in_splitting_order(const Clause& clause, StepCounter& steps) {
  Clause result = connected(clause, Negation::Listed, steps);
  Renumbering order(result.names.size());
  order.meet(result.head);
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
  renumber(result, order);
  return result;
}

Pattern pattern_of(const Clause& clause, StepCounter& steps, Negation negation) {
  Pattern pattern{connected(clause, negation, steps)};
  std::vector<InstructionSet> binders;
  for (const Term value : pattern.clause.head) {
    if (value == numbered(binders.size())) {
      binders.push_back(0);
    }
  }
  pattern.instructions.reserve(clause.body.size());
  for (std::uint32_t index = 0; index < clause.body.size(); ++index) {
    add_instructions(pattern, index, is_condition(pattern.clause.body[index], negation), binders);
  }
  link_functors(pattern);
  return pattern;
}

}  // namespace udl::clauses
