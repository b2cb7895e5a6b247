#include "props/src/theorems/trial.hpp"

#include "udl/props/reference.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::props {

GroundAnswers Trial::ground(std::span<const Answer> answers) const {
  return instances(store, answers, goal.variables, expected.over, limits);
}

std::vector<Answer> Trial::marking_phase(const Program& of) const {
  return fixpoint::answers(store, of, goal, Dependencies(store, of.rules).strata(), limits,
                           reading.comp);
}

bool Trial::goal_is_admissible() const { return admissibility(store, program, goal).admissible; }

void Trial::require(bool condition, std::string_view complaint) {
  if (!condition && !fault) {
    fault = Fault{std::string(complaint)};
  }
}

void Trial::require_same(const Attributed& left, const Attributed& right) {
  require_same(left, right, goal.variables, "the answers differ");
}

void Trial::require_same(const Attributed& left, const Attributed& right,
                         std::span<const Term> variables, std::string_view complaint) {
  if (left.answers != right.answers && !fault) {
    fault = Fault{std::string(complaint),
                  {{std::string(left.source), lines_of(store, left.answers, variables)},
                   {std::string(right.source), lines_of(store, right.answers, variables)}}};
  }
}

void Trial::require_expected(const Attributed& actual) {
  require_same(actual, {"ground reference", expected.answers});
}

}  // namespace udl::props
