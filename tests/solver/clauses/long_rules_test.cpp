// Long rules of each shape, on each fast evaluator.
#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

#include "kernel/internal/programs.hpp"
#include "solver/src/engine/flatten.hpp"
#include "tests/support/patterns.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {
namespace {

using test::spelled_out;

/// Each is true of c1, and false of z.
std::vector<std::string> long_tests(std::size_t n) {
  const std::size_t depth = std::min<std::size_t>(n, 200);
  return {
      "(" + spelled_out(n, "X = c{0}", " ; ") + ")",
      "(" + spelled_out(n, "e(X, c{0})", " ; ") + ")",
      "X != z, " + spelled_out(n, "X != d{0}", ", "),
      "not (X = z ; " + spelled_out(n, "e(X, d{0})", " ; ") + ")",
      "X = Y0, " + spelled_out(n, "Y{0} = Y{1}", ", ") + ", e(Y0, _)",
      "e(X, Y0), " + spelled_out(n, "e(Y{0}, Y{1})", ", "),
      spelled_out(n, "exists Y (e(X, Y), Y != d{0})", ", "),
      spelled_out(n, "forall Y{0} (not f(X, Y{0}) ; Y{0} = d{0})", ", "),
      spelled_out(depth, "(X = d{0} ; u(X), ") + "X = c1" + std::string(depth, ')'),
      spelled_out(depth, "exists Y{0} (e(X, Y{0}), ") + "true" + std::string(depth, ')'),
  };
}

Program program_with(Store& store, const std::string& test) {
  return parse_program(store,
                       "u(c1). u(z). e(c1, c1). f(z, z). p(X) :- u(X), " + test + ". ?- p(X).");
}

engine::FlatProgram flattened(Store& store, const Program& program, const Limits& limits = {}) {
  return engine::flatten(store, program, Dependencies(store, program.rules), program.goals[0],
                         limits);
}

class LongRules : public testing::TestWithParam<Evaluator> {};

TEST_P(LongRules, GiveTheirAnswer) {
  // A compiled rule may have only 4,096 literals.
  const std::size_t n = test::scaled(GetParam() == Evaluator::Compositional ? 300 : 1000);
  for (const std::string& test : long_tests(n)) {
    Store store;
    const Program program = program_with(store, test);
    const Answers found = answers(store, program, program.goals[0], {.via = GetParam()});
    ASSERT_EQ(found.size(), 1U) << test.substr(0, 60);
    EXPECT_EQ(store.text(found.rows[0][0]), "c1") << test.substr(0, 60);
  }
}

INSTANTIATE_TEST_SUITE_P(Evaluators, LongRules,
                         testing::Values(Evaluator::Engine, Evaluator::Fixpoint,
                                         Evaluator::Compositional));

TEST(Flattening, GivesAProgramInProportionToTheRule) {
  constexpr std::size_t n = 1000;
  std::vector<std::string> tests = long_tests(n);
  tests.push_back("(" + spelled_out(n, "Y{0} = a", " ; ") + ")");
  for (const std::string& test : tests) {
    Store store;
    const Program program = program_with(store, test);
    std::size_t size = 0;
    for (const Rule& rule : flattened(store, program).rules) {
      size += rule.origin.mentions.size();
      for (const Term part : parts_of(rule)) {
        size += 1 + store.children(part).size();
      }
    }
    EXPECT_LT(size, 100 * n) << test.substr(0, 60);
  }
}

TEST(Flattening, StopsAtTheDeadline) {
  Store store;
  const Program program = program_with(store, long_tests(10).front());
  EXPECT_THROW(flattened(store, program, {.deadline = std::chrono::steady_clock::now()}),
               LimitReached);
}

}  // namespace
}  // namespace udl
