// The paper's own examples, through its definitions. The properties compare them with the others.
#include "solver/internal/paper.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "udl/kernel/syntax.hpp"

namespace udl::paper {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

const std::string managers = R"(
    rem_man(X, Y) :- -dep_A(Y), emp_man(X, Y).
    rem_man(X, Y) :- -dep_A(Y), emp_man(X, Z), rem_man(Z, Y).
    ins_man(X) :- +dep_A(X), rem_man(X, Y).
    change_man(X) :- -emp_man(X, Y), dep_B(X), dep_A(Y).
    change_man(X) :- X = Y, +emp_man(X, Y), dep_B(X), not ins_man(X).
    emp_man(b, b). emp_man(b, c). dep_A(b). dep_A(c). dep_B(b).)";

class Paper : public testing::Test {
 protected:
  std::vector<std::string> answers_to(const std::string& text) {
    program = parse_program(store, text);
    std::vector<std::string> lines;
    for (const Answer& answer : answers(context, program, program.goals.front())) {
      lines.push_back(to_string(store, answer.constraint) + " | " +
                      to_string(store, answer.updates));
    }
    return lines;
  }

  std::vector<std::string> rules_for(const char* predicate, const Rules& rules) {
    std::vector<std::string> lines;
    for (const Rule& rule : rules) {
      if (store.text(store.predicate(rule.head)) == predicate) {
        lines.push_back(to_string(store, rule));
      }
    }
    return lines;
  }

  Store store;
  Program program;
  Limits limits;
  Context context{store, program.universe, limits};
};

TEST_F(Paper, Examples2And4) {
  EXPECT_THAT(answers_to(managers + "?- ins_man(X)."), ElementsAre("X = b | +dep_A(b), -dep_A(c)"));
  EXPECT_THAT(answers_to(managers + "?- change_man(X)."),
              UnorderedElementsAre("X = b | -emp_man(b, b)", "X = b | -emp_man(b, c)"));
  EXPECT_THAT(answers_to(managers + "?- not rem_man(X, Y)."),
              UnorderedElementsAre("X != b | ", "Y != b, Y != c | "));
}

TEST_F(Paper, Example5NeedsARuleForEachConstant) {
  program = parse_program(store, "#universe a, b. " + managers.substr(0, managers.find("ins_man")));
  EXPECT_EQ(u_pos(context, program.rules).size(), 2U);
  program.universe = parse_universe(store, "a, b, c");
  EXPECT_EQ(u_pos(context, program.rules).size(), 3U);
}

TEST_F(Paper, Example6) {
  program = parse_program(store, "p(X) :- X = a, f(X, Y), q(X, Y). r(X) :- not p(X).");
  EXPECT_THAT(rules_for("r", compositional_semantics(context, program.rules)),
              ElementsAre(testing::AllOf(HasSubstr("forall _1 ("), HasSubstr("X != a ; "),
                                         HasSubstr("not f("), HasSubstr("not q("))));
}

TEST_F(Paper, InfinitelyManyAnswersAreALimit) {
  for (const char* text :
       {"p(X) :- +q(X). p(X) :- +q(X), p(Y). ?- p(a).", "p :- +q(Y). p :- p, p. ?- p.",
        "p. p :- r. r :- p, +q(Y, Z), -q(Z, Y). ?- p."}) {
    try {
      answers_to(text);
      ADD_FAILURE() << text;
    } catch (const LimitReached& reached) {
      EXPECT_EQ(reached.limit(), Limit::InfiniteAnswers) << text;
    }
  }
}

TEST_F(Paper, RecursionMayAddLocalVariablesAndStillEnd) {
  EXPECT_THAT(answers_to("p(a) :- +q(Y). p(Y) :- p(X), e(X, Y), +q(Z). e(a, b). ?- p(X)."),
              ElementsAre("X = a | +q(_1)", "X = b | +q(_1), +q(_2)"));
  EXPECT_THAT(answers_to("goal :- +q(Y). ?- goal, +q(_Z)."), ElementsAre("true | +q(_1), +q(_2)"));
}

TEST_F(Paper, RecursionThroughNegationHasNoStratification) {
  program = parse_program(store, "p :- e. q :- not p. r :- q, p.");
  EXPECT_EQ(stratification(store, program.rules).size(), 2U);
  program.rules[0].body.test = parse_formula(store, "not r");
  EXPECT_THROW(stratification(store, program.rules), InputError);
}

}  // namespace
}  // namespace udl::paper
