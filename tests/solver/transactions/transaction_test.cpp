#include "udl/solver/transaction.hpp"

#include <gtest/gtest.h>

#include "tests/support/text.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

const std::string example_1 = R"(
  rem_man(X, Y) :- -dep_A(Y), emp_man(X, Y).
  rem_man(X, Y) :- -dep_A(Y), emp_man(X, Z), rem_man(Z, Y).
  ins_man(X) :- +dep_A(X), rem_man(X, Y).)";
const std::string example_2 = "emp_man(b, b). emp_man(b, c). dep_A(b). dep_A(c). dep_B(b).";

class Transactions : public testing::TestWithParam<Evaluator> {
 protected:
  static Options options() { return {.via = GetParam()}; }
  static std::string outcome(const std::string& program, const char* goal) {
    return test::outcome_text(program, goal, options());
  }
  static std::string marked(const std::string& program, const char* goal) {
    return test::answers_text(program, goal, options());
  }
  /// The facts after running each goal of the program.
  static std::string final_state(const std::string& text) {
    Store store;
    Program program = parse_program(store, text);
    for (const Goal& goal : program.goals) {
      run(store, program, goal, options());
    }
    return to_string(store, facts_of(store, program.facts));
  }
};

TEST_P(Transactions, Example2DiscardsTheInconsistentSolution) {
  EXPECT_EQ(marked(example_1 + example_2, "ins_man(X)"), "X = b with +dep_A(b), -dep_A(c)");
}

TEST_P(Transactions, Example3Commits) {
  EXPECT_EQ(final_state(example_1 + example_2 + "?- ins_man(X)."),
            "dep_A(b), dep_B(b), emp_man(b, b), emp_man(b, c)");
}

TEST_P(Transactions, Example4AnswersThroughNegation) {
  const std::string program = example_1 + example_2 + R"(
    change_man(X) :- -emp_man(X, Y), dep_B(X), dep_A(Y).
    change_man(X) :- X = Y, +emp_man(X, Y), dep_B(X), not ins_man(X).)";
  EXPECT_EQ(marked(program, "change_man(X)"),
            "X = b with -emp_man(b, b) | X = b with -emp_man(b, c)");
  EXPECT_EQ(marked(program, "not ins_man(X)"), "X != b");
}

TEST_P(Transactions, EachGoalSeesTheStateThatTheLastLeft) {
  EXPECT_EQ(final_state("a(x). ?- a(X), -a(X), +b(X), not b(X). ?- b(X), +c(X). ?- a(X), +d(X)."),
            "b(x), c(x)");
}

TEST_P(Transactions, AConflictAcrossAnswersAbortsAndChangesNothing) {
  const std::string swap = "e(a, b). e(b, a). on(a). ";
  EXPECT_EQ(outcome(swap, "e(X, Y), +on(X), -on(Y), +log"), "conflict on(a)");
  EXPECT_EQ(final_state(swap + "?- e(X, Y), +on(X), -on(Y), +log."), "e(a, b), e(b, a), on(a)");
}

TEST_P(Transactions, ANonGroundUpdateNamesItsOwnRule) {
  const std::string program = "p(X) :- +e(X), f(X). p(X) :- +e(Y), g(X). f(a). g(b).";
  EXPECT_EQ(outcome(program, "p(a)"), "true; +e(a)");
  EXPECT_EQ(outcome(program, "p(X), +e(X)"), "non-ground +e(Y) in p(X) :- +e(Y), g(X).");
  EXPECT_EQ(outcome(program, "p(a), +e(Z)"), "non-ground +e(Z)");
}

TEST_P(Transactions, AFreeVariableRangesOverAFiniteUniverse) {
  EXPECT_EQ(outcome("#universe a, b, c. e(b).", "+f(_X), not e(_X)"), "true; +f(a), +f(c)");
  EXPECT_EQ(outcome("#universe a, b, c.", "+f(_X), -f(a)"), "true; +f(b), +f(c), -f(a)");
}

TEST_P(Transactions, AnswersThatDifferOnlyInUpdatesAreOneInARun) {
  const std::string program = "p :- +e(a). p :- +e(a), +e(b).";
  EXPECT_EQ(marked(program, "p"), "true with +e(a) | true with +e(a), +e(b)");
  EXPECT_EQ(outcome(program, "p"), "true; +e(a), +e(b)");
  EXPECT_EQ(outcome(program, "p, X != a"), "X != a; +e(a), +e(b)");
}

TEST_P(Transactions, AnIllFormedGoalIsRefused) {
  EXPECT_THROW(outcome("p :- e(a).", "e(a, b)"), InputError);
  EXPECT_THROW(outcome("p :- e(a).", "+p"), InputError);
  EXPECT_THROW(outcome("#universe a.", "e(b)"), InputError);
  EXPECT_THROW(outcome("p :- not p.", "true"), InputError);
}

TEST_P(Transactions, AnInputThatWasNotLoadedIsNotTakenForEmpty) {
  EXPECT_THROW(outcome("#input e \"e.csv\".", "not e(a)"), InputError);
  EXPECT_EQ(outcome("#input e \"e.csv\". f(a).", "f(X)"), "X = a");
}

INSTANTIATE_TEST_SUITE_P(Via, Transactions,
                         testing::Values(Evaluator::Engine, Evaluator::Fixpoint));

}  // namespace
}  // namespace udl
