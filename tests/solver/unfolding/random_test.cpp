// Random programs, compiled, printed and read back: their form, their answers and their goals.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <set>
#include <string>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/rewriter.hpp"
#include "solver/internal/dependencies.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/unfolding/ground.hpp"
#include "tests/solver/unfolding/compiled.hpp"
#include "tests/support/scale.hpp"
#include "udl/props/cases.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::unfolding {
namespace {

bool is_prenex_disjunctive(const Store& store, Term formula) {
  if (is_quantifier(store.kind(formula))) {
    return is_prenex_disjunctive(store, store.children(formula)[1]);
  }
  for (const Term disjunct : store.disjuncts(formula)) {
    for (const Term literal : store.conjuncts(disjunct)) {
      if (!rewrite::is_literal(store, literal)) {
        return false;
      }
    }
  }
  return true;
}

void expect_form(const Store& store, const Program& program, const Rule& rule, Stage stage) {
  const Dependencies dependencies(store, program.rules);
  for (const Dependency& use : dependencies.dependencies_of(store.predicate(rule.head))) {
    EXPECT_TRUE(!dependencies.is_intensional(use.predicate) ||
                (stage == Stage::Positive && use.negated));
  }
  std::size_t formulas = 0;
  for (const Term test : store.conjuncts(rule.body.test)) {
    EXPECT_TRUE(stage != Stage::Complete || is_prenex_disjunctive(store, test));
    formulas += rewrite::is_literal(store, test) ? 0 : 1;
  }
  EXPECT_TRUE(stage != Stage::Complete || formulas <= 1);
}

std::set<Symbol> intensional(const Store& store, const Program& program) {
  std::set<Symbol> predicates;
  for (const Rule& rule : program.rules) {
    predicates.insert(store.predicate(rule.head));
  }
  return predicates;
}

props::GroundAnswers answers_with(const Program& rules, const props::Case& source) {
  const Program program{rules.universe, rules.rules, source.program.facts};
  return props::reference(*source.store, program, source.goal(), {.max_rows = 200'000}).answers;
}

void expect_same_meaning(const props::Case& source, Stage stage) {
  Store& store = *source.store;
  const std::string text =
      to_string(store, compile(store, source.program, {stage, {.max_size = 5000}}));
  SCOPED_TRACE("compiles to\n" + text);
  const Program read_back = parse_program(store, text);
  EXPECT_EQ(intensional(store, read_back), intensional(store, source.program));
  for (const Rule& rule : read_back.rules) {
    expect_form(store, read_back, rule, stage);
  }
  EXPECT_GE(admissibility(store, read_back, source.goal()).admissible,
            admissibility(store, source.program, source.goal()).admissible);
  EXPECT_EQ(answers_with(read_back, source), answers_with(source.program, source));
}

void expect_same_meaning_of_ground_rules(const props::Case& source) {
  Store& store = *source.store;
  const std::set<Symbol> called = intensional(store, source.program);
  Clauses sources;
  for (const Rule& rule : source.program.rules) {
    if (auto clause =
            canonical_clause(store, rule, [&](Symbol name) { return called.contains(name); })) {
      sources.push_back(*clause);
    }
  }
  const Limits limits{.max_size = 5000};
  Budget budget(store, limits);
  Program ground{source.program.universe};
  const std::vector<Symbol> wanted(called.begin(), called.end());
  for (const auto& [predicate, clauses] : unfold_ground(sources, wanted, ground.universe, budget)) {
    for (const Clause& clause : clauses) {
      ground.rules.push_back(to_rule(store, clause));
    }
  }
  EXPECT_EQ(answers_with(ground, source), answers_with(source.program, source));
}

/// Cases that reach a limit, in the compiler or in the reference, prove nothing and must be few.
void for_random_cases(std::uint64_t seed, const std::function<void(const props::Case&)>& expect) {
  const props::CaseOptions options{
      .rules = 5, .constants = 3, .universes = props::Universes::Finite};
  const std::size_t cases = test::scaled(500);
  std::size_t limited = 0;
  for (std::size_t index = 0; index < cases && !testing::Test::HasFailure(); ++index) {
    const props::Case source = props::generate_case(options, seed, index);
    SCOPED_TRACE(to_string(*source.store, source.program));
    try {
      expect(source);
    } catch (const LimitReached&) {
      ++limited;
    }
  }
  EXPECT_LE(limited, 3 + cases / 10);
}

class CompiledAtRandom : public testing::TestWithParam<Stage> {};

TEST_P(CompiledAtRandom, MeansTheSame) {
  for_random_cases(static_cast<std::uint64_t>(GetParam()),
                   [](const props::Case& source) { expect_same_meaning(source, GetParam()); });
}

INSTANTIATE_TEST_SUITE_P(Stages, CompiledAtRandom,
                         testing::Values(Stage::Positive, Stage::Factored, Stage::Complete));

TEST(GroundRules, MeanTheSame) { for_random_cases(3, expect_same_meaning_of_ground_rules); }

}  // namespace
}  // namespace udl::unfolding
