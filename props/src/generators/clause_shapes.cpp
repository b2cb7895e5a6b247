#include "props/src/generators/clause_shapes.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "kernel/internal/programs.hpp"

namespace udl::props::generators {
namespace {

constexpr auto rule_variables = std::to_array<std::string_view>({"X", "Y", "Z", "W"});
constexpr auto goal_variables = std::to_array<std::string_view>({"A", "B", "C"});
constexpr auto hiding_goal_variables = std::to_array<std::string_view>({"A", "_B", "C"});

/// Returns the head's arguments. A new predicate gets its arity here.
std::vector<Term> draft_calls(Ground& ground, Draft& draft, Signature& head, bool is_new,
                              const std::vector<std::size_t>& calls) {
  Dice& dice = ground.dice;
  const bool loose = dice.chance(ground.leanings.loose_variables);
  std::optional<Term> call;
  for (const std::size_t predicate : calls) {
    call = draft.add_atom(predicate, 4);
  }
  // Most new predicates build on the one before, by a call or under a negation.
  const std::vector<std::size_t> unused = ground.unused();
  const bool builds_on = is_new && !unused.empty() && dice.chance(60 + 20 * unused.size());
  const bool negates = builds_on && dice.chance(ground.leanings.negation * 2 / 3);
  const std::size_t atoms = calls.empty() ? dice.weighted({loose ? 45U : 2U, 55, 36, 7})
                                          : dice.weighted({calls.size() * 30 - 22, 40, 4});
  std::size_t added = 0;
  if (builds_on && !negates) {
    draft.add_atom(unused.back(), 10);
    ++added;
  }
  for (; added < atoms; ++added) {
    draft.add_atom(call && dice.chance(50) ? 0 : ground.pick_finished(35), 7);
  }
  for (std::size_t count = loose ? dice.pick({1, 2, 2}) : 0; count > 0; --count) {
    draft.add_loose_variable();
  }
  if (negates) {
    draft.add_negation(unused.back());
  }
  if (negates && unused.back() > ground.extensional && dice.chance(35)) {
    draft.add_negation(dice.between(ground.extensional, unused.back() - 1));
  }
  if (is_new) {
    head.arity =
        std::min(dice.weighted({5, 28, 62, 5}), std::max<std::size_t>(1, draft.variable_count()));
  }
  return draft.head_arguments(head.arity, call);
}

}  // namespace

Rule draft_rule(Ground& ground, Signature& head, bool is_new,
                const std::vector<std::size_t>& calls) {
  Dice& dice = ground.dice;
  Draft draft(ground, rule_variables);
  const bool walks = calls.size() == 1 && ground.predicates[calls.front()].name == head.name &&
                     head.arity > 0 &&
                     dice.chance(ground.options.emphasis == Emphasis::Recursion ? 80 : 40);
  const std::vector<Term> arguments =
      walks ? draft.add_walk(calls.front()) : draft_calls(ground, draft, head, is_new, calls);
  draft.add_tests();
  draft.add_updates();
  if (!is_new && dice.chance(8)) {
    draft.add_contradiction();
  }
  draft.bind_loose_variables(arguments);
  for (std::size_t place = 0; place < arguments.size(); ++place) {
    head.needs |= draft.is_loose(arguments[place]) ? 1U << place : 0U;
  }
  return {ground.store.atom(head.name, arguments), draft.body()};
}

Goal draft_goal(Ground& ground) {
  Dice& dice = ground.dice;
  const CaseOptions& options = ground.options;
  Draft draft(ground, dice.chance(12) ? hiding_goal_variables : goal_variables);
  const std::size_t top = ground.predicates.size() - 1;
  const bool careless = options.inadmissible_goals && dice.chance(22);
  if (careless && options.negation && dice.chance(55)) {
    for (std::size_t count = dice.between(1, 2); count > 0; --count) {
      draft.add_loose_variable();
    }
    draft.add_negation(top);
  } else {
    draft.add_atom(top, options.emphasis == Emphasis::Recursion ? 50 : dice.pick({0, 0, 35, 60}),
                   !careless);
  }
  const bool was_used = std::exchange(ground.predicates[top].used, true);
  if (dice.chance(ground.unused().empty() ? 12 : 60)) {
    draft.add_atom(ground.pick_finished(85), 15, !careless);
  }
  if (dice.chance(20)) {
    draft.add_tests();
  }
  if (dice.chance(30)) {
    draft.add_updates();
  }
  ground.predicates[top].used = was_used;
  if (!careless) {
    draft.bind_loose_variables({});
  }
  return goal_of(ground.store, draft.body());
}

}  // namespace udl::props::generators
