#include <fmt/format.h>

#include "solver/src/analysis/safety.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl {
namespace {

std::string describe_call(const Store& store, const Obstacle::Blocked& blocked) {
  std::vector<Term> unbound;
  const auto arguments = store.children(blocked.atom);
  for (std::size_t at = 0; at < arguments.size(); ++at) {
    if (!blocked.call.bound[at]) {
      unbound.push_back(arguments[at]);
    }
  }
  const std::string atom = to_string(store, blocked.atom);
  return unbound.empty()
             ? fmt::format("{} is not safe, even with its arguments bound", atom)
             : fmt::format("{} is not safe with {} unbound", atom, to_string(store, unbound));
}

}  // namespace

Admissibility admissibility(const Store& store, const Program& program, const Goal& goal,
                            const Limits& limits) {
  const Dependencies dependencies(store, program.rules);
  Safety safety(store, program.rules, dependencies, limits);
  return admissibility(store, program.rules, safety, goal);
}

Admissibility admissibility(const Store& store, std::span<const Rule> rules, Safety& safety,
                            const Goal& goal) {
  constexpr std::size_t most_calls_shown = 8;
  std::optional<Obstacle> obstacle = safety.obstacle_in(goal.body);
  if (!obstacle) {
    return {};
  }
  std::vector<Diagnostic> reasons;
  const Origin* origin = &goal.origin;
  std::string clause = "the goal";
  while (obstacle->blocked) {
    const Obstacle::Blocked blocked = *obstacle->blocked;
    if (reasons.size() < most_calls_shown) {
      reasons.push_back({Severity::Note, origin->of(blocked.atom), describe_call(store, blocked)});
    }
    const Safety::Fault& fault = safety.fault_of(blocked.call);
    origin = &rules[fault.rule].origin;
    clause = fmt::format("this rule for {}", store.text(blocked.call.predicate));
    obstacle = fault.obstacle;
  }
  for (const Term variable : obstacle->unbound) {
    reasons.push_back({Severity::Note, origin->of(variable),
                       fmt::format("nothing binds {} in {}", to_string(store, variable), clause)});
  }
  return {false, std::move(reasons)};
}

}  // namespace udl
