// Explanations of random cases, and of their goals with constants put in.
#include <gtest/gtest.h>

#include "kernel/internal/programs.hpp"
#include "tests/solver/explanation/judge.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/cases.hpp"

namespace udl::test {
namespace {

std::vector<Goal> goals_to_explain(const props::Case& made, std::size_t index) {
  Store& store = *made.store;
  const auto listed = made.program.universe.constants();
  const std::vector<Symbol> constants = listed.empty() ? constants_of(store, made.program)
                                                       : std::vector(listed.begin(), listed.end());
  if (constants.empty() || made.goal().variables.empty()) {
    return {made.goal()};
  }
  Substitution values;
  for (const Term variable : made.goal().variables) {
    values.emplace_back(variable, as_constant(constants[index % constants.size()]));
    index /= constants.size();
  }
  return {made.goal(), Goal{substitute(store, made.goal().body, values)}};
}

TEST(GeneratedExplanations, AreValidAndShortest) {
  const std::size_t cases = scaled(1200);
  Tally tally;
  for (std::size_t index = 0; index < cases && !HasFailure(); ++index) {
    const props::Case made = props::generate_case({}, 8, index);
    Store& store = *made.store;
    for (const Goal& goal : goals_to_explain(made, index)) {
      SCOPED_TRACE(to_string(store, made.program) + "explaining " + to_string(store, goal));
      std::shared_ptr<const explanation::Graph> found;
      try {
        found = std::make_shared<const explanation::Graph>(
            explanation::graph_of(store, made.program, goal));
        SCOPED_TRACE(Explanation(store, found).text());
        judge_explanation(store, made.program, goal, *found, tally);
      } catch (const LimitReached& limit) {
        ASSERT_TRUE(found || limit.limit() == Limit::InfiniteAnswers) << limit.what();
        ++tally["not judged"];
      }
    }
  }
  EXPECT_LE(tally["not judged"], cases / 20) << testing::PrintToString(tally);
  for (const char* const kind : {"commit", "conflict", "non-ground", "no answer", "constrained",
                                 "shortest of several steps", "head", "atom", "test", "clash"}) {
    EXPECT_GE(tally[kind], cases / 200) << kind << " in " << testing::PrintToString(tally);
  }
  RecordProperty("tally", testing::PrintToString(tally));
}

}  // namespace
}  // namespace udl::test
