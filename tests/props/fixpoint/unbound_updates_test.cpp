// Recursive programs whose updates have unbound variables, which the theorems' cases avoid because
// their answers are often infinite. The ground reference judges them over a few constants.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "props/src/generators/random.hpp"
#include "solver/internal/fixpoint.hpp"
#include "tests/support/scale.hpp"
#include "udl/props/reference.hpp"

namespace udl {
namespace {

/// Unnamed constants enough for the three variables of a rule, and one more.
constexpr std::size_t unnamed = 4;

std::string random_program(props::Random& random) {
  const auto term = [&] { return std::string(1, "XXXYYZa"[random.below(7)]); };
  const auto atom = [&] {
    const char name = "ppr"[random.below(3)];
    return fmt::format("{}({})", name, term());
  };
  std::string text;
  for (std::size_t rule = 0, rules = random.between(2, 4); rule < rules; ++rule) {
    text += (rule == 0 ? "p(X)" : atom()) + " :- ";
    text += rule > 0 && random.chance(80) ? atom() : "true";
    for (std::size_t items = random.between(0, 2); items > 0; --items) {
      const std::string first = term();
      const std::size_t kind = random.weighted({6, 2, 2, 1});
      text += kind == 0   ? fmt::format(", +q({})", first)
              : kind == 1 ? fmt::format(", -q({})", first)
                          : fmt::format(", {} {} {}", first, kind == 2 ? "!=" : "=", term());
    }
    text += ".\n";
  }
  return text + random.pick(std::vector<std::string>{"?- p(X).", "?- p(a).", "?- p(_), -q(a)."});
}

/// The most unnamed constants that one answer has in its updates.
std::size_t widest(const Store& store, const props::GroundAnswers& answers) {
  std::size_t most = 0;
  for (const auto& answer : answers) {
    std::set<Term> constants;
    for (const Term update : answer.updates) {
      constants.insert(store.children(update).front());
    }
    most = std::max(most, constants.size() - constants.count(as_constant(*store.find("a"))));
  }
  return most;
}

class UnboundUpdates : public testing::Test {
 protected:
  void load(std::size_t index, const char* universe) {
    props::Random random(2001, index, 0);
    text = random_program(random);
    open = parse_program(store, text);
    finite = open;
    finite.universe = parse_universe(store, universe);
    expected = props::reference(store, finite, goal());
  }

  [[nodiscard]] const Goal& goal() const { return open.goals.front(); }

  props::GroundAnswers ground(std::span<const Answer> answers) {
    return props::instances(store, answers, goal().variables, expected.over, {});
  }

  void expect_exact_and_irredundant(const std::vector<Answer>& answers, bool can_tell_apart) {
    EXPECT_EQ(ground(answers), expected.answers) << text;
    for (std::size_t i = 0; can_tell_apart && i < answers.size(); ++i) {
      std::vector<Answer> others = answers;
      std::erase(others, answers[i]);
      EXPECT_NE(ground(others), expected.answers) << text << "\nanswer " << i << " is redundant";
    }
  }

  Store store;
  std::string text;
  Program open;
  Program finite;
  props::Expected expected;
};

TEST_F(UnboundUpdates, AreExactInAFiniteUniverse) {
  for (std::size_t index = 0; index < test::scaled(1000); ++index) {
    load(index, index % 2 == 0 ? "a, b" : "a, b, c");
    expect_exact_and_irredundant(fixpoint::answers(store, finite, goal(), {}), true);
  }
}

TEST_F(UnboundUpdates, AreExactOrTrulyGrowInTheOpenUniverse) {
  const std::size_t cases = test::scaled(1000);
  std::size_t infinite = 0;
  for (std::size_t index = 0; index < cases; ++index) {
    load(index, "a, u1, u2, u3, u4");
    try {
      const std::vector<Answer> answers = fixpoint::answers(store, open, goal(), {});
      expect_exact_and_irredundant(answers, widest(store, expected.answers) + 1 < unnamed);
    } catch (const LimitReached& reached) {
      ++infinite;
      EXPECT_EQ(reached.limit(), Limit::InfiniteAnswers) << text;
      // One unnamed constant may be the goal's value, and one may be needed to differ from.
      EXPECT_GE(widest(store, expected.answers) + 1, unnamed) << text;
    }
  }
  EXPECT_GT(infinite * 20, cases);
  EXPECT_LT(infinite * 2, cases);
}

}  // namespace
}  // namespace udl
