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
std::vector<Term> draft_calls(Context& context, BodyBuilder& builder, Signature& head, bool is_new,
                              const std::vector<std::size_t>& calls) {
  Random& random = context.random;
  const bool loose = random.chance(context.odds.loose_variables);
  std::optional<Term> call;
  for (const std::size_t predicate : calls) {
    call = builder.add_atom(predicate, 4);
  }
  // Most new predicates build on the one before, by a call or under a negation.
  const std::vector<std::size_t> unused = context.unused();
  const bool builds_on = is_new && !unused.empty() && random.chance(60 + 20 * unused.size());
  const bool negates = builds_on && random.chance(context.odds.negation * 2 / 3);
  const std::size_t atoms = calls.empty() ? random.weighted({loose ? 45U : 2U, 55, 36, 7})
                                          : random.weighted({calls.size() * 30 - 22, 40, 4});
  std::size_t added = 0;
  if (builds_on && !negates) {
    builder.add_atom(unused.back(), 10);
    ++added;
  }
  for (; added < atoms; ++added) {
    builder.add_atom(call && random.chance(50) ? 0 : context.pick_finished(35), 7);
  }
  // Cycles aim at the engine's joins. In plain cases they would mostly make compiling harder.
  if (context.options.emphasis != Emphasis::None && random.chance(12)) {
    builder.close_cycle();
  }
  for (std::size_t count = loose ? random.pick({1, 2, 2}) : 0; count > 0; --count) {
    builder.add_loose_variable();
  }
  if (negates) {
    builder.add_negation(unused.back());
  }
  if (negates && unused.back() > context.extensional && random.chance(35)) {
    builder.add_negation(random.between(context.extensional, unused.back() - 1));
  }
  if (is_new) {
    head.arity = std::min(random.weighted({5, 28, 62, 5}),
                          std::max<std::size_t>(1, builder.variable_count()));
  }
  return builder.head_arguments(head.arity, call);
}

}  // namespace

Rule random_rule(Context& context, Signature& head, bool is_new,
                 const std::vector<std::size_t>& calls) {
  Random& random = context.random;
  BodyBuilder builder(context, rule_variables);
  const bool walks = calls.size() == 1 && context.predicates[calls.front()].name == head.name &&
                     head.arity > 0 &&
                     random.chance(context.options.emphasis == Emphasis::Recursion ? 80 : 40);
  const std::vector<Term> arguments =
      walks ? builder.add_walk(calls.front()) : draft_calls(context, builder, head, is_new, calls);
  builder.add_tests();
  builder.add_updates();
  if (!is_new && random.chance(8)) {
    builder.add_contradiction();
  }
  builder.bind_loose_variables(arguments);
  for (std::size_t place = 0; place < arguments.size(); ++place) {
    head.needs |= builder.is_loose(arguments[place]) ? 1U << place : 0U;
  }
  return {context.store.atom(head.name, arguments), builder.body()};
}

Goal random_goal(Context& context) {
  Random& random = context.random;
  const CaseOptions& options = context.options;
  BodyBuilder builder(context, random.chance(12) ? hiding_goal_variables : goal_variables);
  const std::size_t top = context.predicates.size() - 1;
  const bool careless = options.inadmissible_goals && random.chance(22);
  if (careless && options.negation && random.chance(55)) {
    for (std::size_t count = random.between(1, 2); count > 0; --count) {
      builder.add_loose_variable();
    }
    builder.add_negation(top);
  } else {
    builder.add_atom(
        top, options.emphasis == Emphasis::Recursion ? 50 : random.pick({0, 0, 35, 60}), !careless);
  }
  const bool was_used = std::exchange(context.predicates[top].used, true);
  if (random.chance(context.unused().empty() ? 12 : 60)) {
    builder.add_atom(context.pick_finished(85), 15, !careless);
  }
  if (random.chance(20)) {
    builder.add_tests();
  }
  if (random.chance(30)) {
    builder.add_updates();
  }
  context.predicates[top].used = was_used;
  if (!careless) {
    builder.bind_loose_variables({});
  }
  return goal_of(context.store, builder.body());
}

}  // namespace udl::props::generators
