#include "solver/src/transactions/blame.hpp"

#include <map>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "solver/src/analysis/fresh_names.hpp"

namespace udl {
namespace {

std::vector<Abort> find_suspects(const Store& store, const Program& program, const Goal& goal,
                                 Term update) {
  std::vector<Abort> suspects;
  const auto search = [&](const Body& body, std::optional<std::size_t> rule) {
    for (const Term written : body.updates) {
      if (store.kind(written) == store.kind(update) &&
          store.predicate(written) == store.predicate(update) && !is_ground(store, written)) {
        suspects.push_back({AbortReason::NonGround, written, rule});
      }
    }
  };
  search(goal.body, std::nullopt);
  for (std::size_t rule = 0; rule < program.rules.size(); ++rule) {
    search(program.rules[rule].body, rule);
  }
  return suspects;
}

}  // namespace

Abort blame_non_ground(Store& store, const Program& program, const Goal& goal, Term update,
                       const MarkingPhase& mark) {
  const std::vector<Abort> suspects = find_suspects(store, program, goal, update);
  if (suspects.size() == 1) {
    return suspects.front();
  }
  Program traced = program;
  Goal traced_goal = goal;
  FreshNames names(store, program, goal);
  std::map<Symbol, std::size_t> suspect_of_marker;
  for (const Abort& suspect : suspects) {
    const Symbol marker = names.predicate();
    suspect_of_marker.emplace(marker, suspect_of_marker.size());
    Body& body = suspect.rule ? traced.rules[*suspect.rule].body : traced_goal.body;
    body.updates.push_back(store.insertion(marker, store.children(suspect.witness)));
  }
  std::size_t first = suspects.size();
  for (const Answer& answer : mark(traced, traced_goal).constrained) {
    for (const Term made : answer.updates) {
      const auto marker = suspect_of_marker.find(store.predicate(made));
      if (marker != suspect_of_marker.end() && !is_ground(store, made)) {
        first = std::min(first, marker->second);
      }
    }
  }
  return suspects.at(first);
}

}  // namespace udl
