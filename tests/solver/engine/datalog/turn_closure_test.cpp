#include "solver/src/engine/datalog/turn_closure.hpp"

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/solver/engine/datalog/plans.hpp"

namespace udl::datalog::test {
namespace {

const std::string left_closure = "p(X, Y) :- e(X, Y, 1, A). p(X, Z) :- p(X, Y), e(Y, Z, 1, A).";
const std::string right_closure = "p(X, Y) :- e(X, Y, 1, A). p(X, Z) :- e(X, Y, 1, A), p(Y, Z).";

/// A tree in which 12 nodes share a parent, and a tail. The other two columns vary.
void add_tree(PlanBuilder& builder, bool towards_root) {
  for (std::uint32_t node = 1; node < 60; ++node) {
    const std::uint32_t parent = node < 55 ? node / 12 : node - 1;
    builder.add_fact("e", {towards_root ? node : parent, towards_root ? parent : node,
                           node % 7 == 0 ? 2U : 1U, node % 3});
    builder.add_fact("f", {node + 100, parent, 1, 0});
  }
}

bool is_turned(PlanBuilder&& builder, bool towards_root) {
  add_tree(builder, towards_root);
  const Limits limits;
  Pipeline pipeline(limits, SIZE_MAX, 1);
  std::vector<StoredRelation> relations;
  for (const Relation& relation : builder.plan.relations) {
    relations.emplace_back(relation, pipeline);
  }
  return turned_closure(numbered(builder.plan, 0), numbered(builder.plan, 1), relations)
      .has_value();
}

bool is_turned(const std::string& rules, bool towards_root) {
  return is_turned(PlanBuilder(rules), towards_root);
}

TEST(TurnClosure, KeepsTheEndThatHasLargeSets) {
  EXPECT_FALSE(is_turned(left_closure, true));
  EXPECT_TRUE(is_turned(left_closure, false));
  EXPECT_TRUE(is_turned(right_closure, true));
  EXPECT_FALSE(is_turned(right_closure, false));
}

TEST(TurnClosure, LeavesRulesThatDoMoreThanJoin) {
  const std::string base = "p(X, Y) :- e(X, Y, 1, A)";
  const std::string step = "p(X, Z) :- p(X, Y), e(Y, Z, 1, A)";
  ASSERT_TRUE(is_turned(base + ". " + step + ".", false));
  for (const std::string more : {", X != 4", ", not e(X, 49, 2, C)", ", f(X, B, C, D)"}) {
    EXPECT_FALSE(is_turned(base + more + ". " + step + ".", false)) << more;
    EXPECT_FALSE(is_turned(base + ". " + step + more + ".", false)) << more;
  }
  PlanBuilder computing(left_closure);
  computing.plan.clauses[1].computation = {computing.term("W"), {computing.term("X")}};
  EXPECT_FALSE(is_turned(std::move(computing), false));
  EXPECT_FALSE(is_turned("p(X, Y) :- e(X, Y, A, A). p(X, Z) :- p(X, Y), e(Y, Z, X, X).", false));
  EXPECT_FALSE(
      is_turned("p(X, Y, A) :- e(X, Y, 1, A). p(X, Z, A) :- p(X, Y, A), e(Y, Z, 1, A).", false));
}

void expect_naive_model(const std::string& rules, bool with_fact = false) {
  for (const bool towards_root : {false, true}) {
    PlanBuilder builder(rules);
    add_tree(builder, towards_root);
    if (with_fact) {
      builder.add_fact("p", {3, 2});
    }
    const std::size_t p = builder.index("p");
    const RowSet expected = naive_model(builder.plan, {{p}}, 100'000'000).value()[p];
    ASSERT_EQ(listed(evaluate(builder.plan, {}, 1).rows[p]),
              std::vector(expected.begin(), expected.end()))
        << rules;
  }
}

bool binds_its_heads(const std::string& rules) {
  for (std::size_t start = 0; start < rules.size(); start = rules.find('.', start) + 2) {
    const std::string body = rules.substr(start + 7, rules.find('.', start) - start - 7);
    for (const char argument : {rules[start + 2], rules[start + 5]}) {
      if (std::isupper(argument) != 0 && body.find(argument) == std::string::npos) {
        return false;
      }
    }
  }
  return true;
}

/// The rules with any one argument replaced.
std::vector<std::string> near_misses(const std::string& rules) {
  std::vector<std::string> all;
  for (std::size_t at = 0; at < rules.size(); ++at) {
    for (const char argument :
         std::string(std::isupper(rules[at]) != 0 || rules[at] == '1' ? "XYZAB12" : "")) {
      all.push_back(std::string(rules).replace(at, 1, 1, argument));
    }
  }
  return all;
}

TEST(TurnClosure, ChangesNoAnswerOfRulesThatAreNearlyAClosure) {
  for (const std::string& closure : {left_closure, right_closure}) {
    for (const std::string& rules : near_misses(closure)) {
      if (binds_its_heads(rules)) {
        expect_naive_model(rules);
      }
    }
    expect_naive_model(closure, true);
    expect_naive_model(closure + " p(3, 2).");
  }
  expect_naive_model("p(X, Y) :- e(X, Y, 1, A). p(0, Z) :- p(0, Y), e(Y, Z, 1, A).");
  expect_naive_model("p(X, Y) :- e(X, Y, 1, A). p(X, 0) :- e(X, Y, 1, A), p(Y, 0).");
  expect_naive_model("p(X, Z) :- e(X, Y, 1, A), p(Y, Z). p(X, Y) :- f(X, Y, 1, A).");
  expect_naive_model("p(X, Z) :- e(Y, X, 1, A), p(Y, Z). p(X, Y) :- e(Y, X, 1, A).");
  expect_naive_model("p(X, Z) :- e(X, Y, A, A), p(Y, Z). p(X, Y) :- e(X, Y, A, A).");
}

}  // namespace
}  // namespace udl::datalog::test
