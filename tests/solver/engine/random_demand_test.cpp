// Towers of recursions and negations that constants steer, against the ground reference. Demand
// puts their negations on cycles in ways that general random programs seldom bring about. General
// ones serve for the plans that replace a demand.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "props/src/generators/random.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/cases.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {
namespace {

class Tower {
 public:
  explicit Tower(std::size_t seed) : random_(seed, 0, 0) {
    for (const Floor& floor : floors_) {
      for (std::size_t facts = random_.between(1, 5); facts > 0; --facts) {
        text_ += call(floor, {}) + ". ";
      }
    }
    for (std::size_t floors = random_.between(3, 5); floors > 0; --floors) {
      add_floor();
    }
    text_ += fmt::format("\n?- {}.", call(floors_.back(), {"A", "A", "B"}));
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  struct Floor {
    std::string name;
    std::size_t arity;
  };
  using Names = std::vector<std::string>;

  std::string constant() { return random_.pick(std::array{"a", "b", "c", "d"}); }

  std::string call(const Floor& floor, const Names& variables) {
    const auto any = [&] {
      return variables.empty() || random_.chance(20) ? constant() : random_.pick(variables);
    };
    std::array arguments{any(), any()};
    if (floor.arity == 1) {
      return fmt::format("{}({})", floor.name, arguments[0]);
    }
    if (random_.chance(50)) {
      const std::size_t place = random_.below(2);
      arguments[place] = constant();
    }
    return fmt::format("{}({}, {})", floor.name, arguments[0], arguments[1]);
  }

  /// Perhaps a negation, mostly of the floor below, and seldom an update.
  std::string extras(Names variables, std::size_t percent) {
    std::string text;
    if (random_.chance(10)) {
      text += random_.chance(50) ? ", +u(" : ", -u(";
      text += random_.pick(variables) + ")";
    }
    if (!random_.chance(percent)) {
      return text;
    }
    if (random_.chance(50)) {
      text += ", n(W)";
      variables.insert(variables.end(), 2, "W");
    }
    const Floor negated = random_.chance(65) ? floors_.back() : random_.pick(floors_);
    return text + ", not " + call(negated, variables);
  }

  void add_rule(const std::string& start, const Names& variables, std::size_t percent) {
    text_ += "\n" + start + extras(variables, percent) + ".";
  }

  void add_floor() {
    const std::string name = fmt::format("p{}", floors_.size());
    Floor edge = random_.pick(floors_);
    while (edge.arity != 2) {
      edge = random_.pick(floors_);
    }
    const auto over = [&](const char* pattern) {
      return fmt::format(fmt::runtime(pattern), name, edge.name);
    };
    const std::size_t shape = random_.weighted({25, 20, 25, 30});
    if (shape < 2) {
      add_rule(over("{0}(X, Z) :- {1}(X, Z)"), {"X", "Z"}, 30);
    }
    if (shape == 0) {
      add_rule(over("{0}(X, Z) :- {1}(X, Y), {0}(Y, Z)"), {"X", "Y"}, 40);
    } else if (shape == 1) {
      add_rule(over("{0}(X, Z) :- {0}(X, Y), {1}(Y, Z)"), {"Y", "Z"}, 60);
    } else if (shape == 2) {
      add_rule(over(random_.pick(std::array{"{0}(X) :- true", "{0}(X) :- {1}(_, X)"})), {"X"}, 100);
    } else {
      text_ += fmt::format("\n{}(X) :- X = {}.", name, constant());
      add_rule(over("{0}(Y) :- {0}(X), {1}(X, Y)"), {"Y"}, 100);
    }
    floors_.push_back({name, shape < 2 ? 2U : 1U});
  }

  props::Random random_;
  std::vector<Floor> floors_{{"e", 2}, {"f", 2}, {"n", 1}};
  std::string text_;
};

void expect_answers(Store& store, const Program& program, const props::Expected& expected,
                    const Options& options) {
  const Goal& goal = program.goals.front();
  const props::GroundAnswers found = props::instances(
      store, answers(store, program, goal, options).list(store), goal.variables, expected.over, {});
  ASSERT_EQ(props::lines_of(store, found, goal.variables),
            props::lines_of(store, expected.answers, goal.variables));
}

TEST(RandomDemand, TheEngineGivesTheAnswersOfTheReference) {
  const std::size_t cases = test::scaled(20'000);
  std::size_t with_answers = 0;
  for (std::size_t seed = 0; seed < cases; ++seed) {
    const Tower tower(seed);
    Store store;
    const Program program = parse_program(store, tower.text());
    const props::Expected expected = props::reference(store, program, program.goals.front());
    ASSERT_NO_FATAL_FAILURE(expect_answers(store, program, expected, {})) << tower.text();
    with_answers += expected.answers.empty() ? 0 : 1;
  }
  EXPECT_GT(with_answers, cases / 3);
}

/// The goal's answers are ground.
void expect_outcome(Store& store, const Program& program, const props::Expected& expected,
                    const Options& options) {
  const Outcome outcome = dry_run(store, program, program.goals.front(), options);
  ASSERT_EQ(outcome.abort.has_value(), expected.status != props::Status::Commit);
  if (outcome.abort) {
    return;
  }
  std::set<std::vector<Symbol>> rows;
  std::map<Kind, std::set<Term>> facts;
  for (const props::GroundAnswer& answer : expected.answers) {
    rows.insert(answer.values);
    for (const Term update : answer.updates) {
      facts[store.kind(update)].insert(updated_atom(store, update));
    }
  }
  ASSERT_EQ(outcome.answers.size(), rows.size());
  ASSERT_THAT(facts_of(store, outcome.insertions),
              testing::UnorderedElementsAreArray(facts[Kind::Insert]));
  ASSERT_THAT(facts_of(store, outcome.deletions),
              testing::UnorderedElementsAreArray(facts[Kind::Delete]));
}

// Under a limit of a few rows, a relation is suspect almost at once.
TEST(RandomDemand, RivalPlansGiveTheResultsOfTheReference) {
  const props::CaseOptions shape{.universes = props::Universes::Finite,
                                 .emphasis = props::Emphasis::Recursion};
  const std::size_t cases = test::scaled(3000);
  std::size_t finished = 0;
  for (std::size_t index = 0; index < cases; ++index) {
    const auto [store, program] = props::generate_case(shape, 1, index);
    const props::Expected expected = props::reference(*store, program, program.goals.front());
    for (const std::size_t rows : {15, 40, 120}) {
      for (const auto expect : {expect_answers, expect_outcome}) {
        try {
          ASSERT_NO_FATAL_FAILURE(expect(*store, program, expected, {.limits = {.max_rows = rows}}))
              << "within " << rows << " rows:\n"
              << to_string(*store, program);
          ++finished;
        } catch (const LimitReached& reached) {
          ASSERT_EQ(reached.limit(), Limit::Rows);
        }
      }
    }
  }
  EXPECT_GT(finished, 3 * cases);
}

}  // namespace
}  // namespace udl
