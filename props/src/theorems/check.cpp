#include "props/src/theorems/check.hpp"

#include "props/src/reference/levels.hpp"

namespace udl::props {

GroundAnswers Check::ground(std::span<const Answer> answers) const {
  return instances(store, answers, goal.variables, expected.over, limits);
}

Program Check::relevant_part() const {
  Program part{program.universe, {}, program.facts};
  for (const std::vector<Rule>& level : levels_for(store, program.rules, goal.body)) {
    part.rules.insert(part.rules.end(), level.begin(), level.end());
  }
  return part;
}

void Check::require(bool condition, std::string_view complaint) {
  if (!condition && !fault) {
    fault = Fault{std::string(complaint)};
  }
}

void Check::require_same(const Attributed& left, const Attributed& right) {
  require_same(left, right, goal.variables, "the answers differ");
}

void Check::require_same(const Attributed& left, const Attributed& right,
                         std::span<const Term> variables, std::string_view complaint) {
  if (left.answers != right.answers && !fault) {
    fault = Fault{std::string(complaint),
                  {{std::string(left.source), lines_of(store, left.answers, variables)},
                   {std::string(right.source), lines_of(store, right.answers, variables)}}};
  }
}

void Check::require_expected(const Attributed& actual) {
  require_same(actual, {"ground reference", expected.answers});
}

}  // namespace udl::props
