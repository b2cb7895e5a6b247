#include "udl/solver/workspace.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <random>
#include <string>

#include "tests/support/text.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

using testing::HasSubstr;

const std::string paths = "path(X, Y) :- e(X, Y). path(X, Z) :- path(X, Y), e(Y, Z).\n";

std::string chain(int edges) {
  return test::repeated(edges, [](int node) {
    return "e(" + std::to_string(node) + ", " + std::to_string(node + 1) + ").";
  });
}

struct Session {
  explicit Session(const std::string& text, const WorkspaceOptions& chosen = {.undoable = true})
      : workspace(store, parse_program(store, text), chosen) {
    options.on_costs = [this](std::span<const RuleCost> costs) {
      rows_derived = 0;
      for (const RuleCost& cost : costs) {
        rows_derived += cost.rows;
      }
    };
  }

  Outcome run(const std::string& goal) { return workspace.run(parse_goal(store, goal), options); }
  std::size_t count(const std::string& goal) { return run(goal).answers.size(); }
  std::string facts() { return to_string(store, facts_of(store, workspace.facts())); }

  Store store;
  Workspace workspace;
  Options options;
  /// By the last goal.
  std::size_t rows_derived = 0;
};

TEST(Workspace, KeepsARelationUntilWhatItReadsReallyChanges) {
  Session session(paths + chain(40));
  EXPECT_EQ(session.count("path(X, Y)"), 820U);
  session.run("+other(a), +e(0, 1), -e(1, 0)");
  EXPECT_EQ(session.count("path(X, 3)"), 3U);
  EXPECT_EQ(session.rows_derived, 3U);
  session.run("-e(1, 2)");
  EXPECT_EQ(session.count("path(X, 3)"), 1U);
}

TEST(Workspace, ContinuesFromNewRows) {
  Session session(paths + "cyclic(X) :- path(X, X)." + chain(40));
  EXPECT_EQ(session.count("+e(40, 41), not cyclic(_)"), 1U);
  EXPECT_EQ(session.count("cyclic(X)"), 0U);
  EXPECT_EQ(session.rows_derived, 41U);
  EXPECT_EQ(session.count("+e(1, 0), not cyclic(_)"), 1U);
  EXPECT_EQ(session.count("cyclic(X)"), 2U);
}

TEST(Workspace, RecomputesOnlyWhatDependsOnOtherChanges) {
  Session session(paths + "far(X) :- path(0, X), path(_, X), not near(X)." + chain(40));
  EXPECT_EQ(session.count("far(X)"), 40U);
  session.run("+near(1)");
  EXPECT_EQ(session.count("path(X, Y), far(Y), X = 0"), 39U);
  session.run("path(X, Y)");
  session.run("+near(2)");
  EXPECT_EQ(session.count("far(X)"), 38U);
  EXPECT_EQ(session.rows_derived, 38U);
}

TEST(Workspace, ARelationCutDownToADemandIsNotTakenForTheWhole) {
  Session session(paths + chain(3));
  EXPECT_EQ(session.count("path(2, Y)"), 1U);
  EXPECT_EQ(session.count("path(0, Y)"), 3U);
  EXPECT_EQ(session.count("path(X, Y)"), 6U);
}

TEST(Workspace, ComputesWholeWhatIsDemandedAgainAndAgain) {
  Session session(paths + chain(200));
  for (int round = 0; round < 150; ++round) {
    ASSERT_EQ(session.count("path(" + std::to_string(round % 5) + ", Y)"), 200U - round % 5);
  }
  EXPECT_GT(session.workspace.reuse().kept, 0U);
}

TEST(Workspace, ParametersMayEqualEachOtherOrAConstantOfARule) {
  Session session("p(X, Y) :- e(X), e(Y), X != Y, X != k. e(a). e(b). e(c). e(k).");
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(session.count("p(a, b)"), 1U);
    EXPECT_EQ(session.count("p(b, a)"), 1U);
    EXPECT_EQ(session.count("p(c, c)"), 0U);
    EXPECT_EQ(session.count("p(k, a)"), 0U);
    EXPECT_EQ(session.count("e(X), (X = a ; X = b)"), 2U);
    EXPECT_EQ(session.count("e(X), (X = c ; X = d)"), 1U);
    EXPECT_EQ(session.count("e(a), not exists Y (p(a, Y))"), 0U);
    EXPECT_EQ(session.count("e(z), not exists Y (p(z, Y))"), 0U);
  }
  EXPECT_GT(session.workspace.reuse().plans, 4U);
}

TEST(Workspace, TheBudgetBoundsWhatIsKept) {
  Session session(paths + "start(X) :- e(X, _), not e(_, X)." + chain(200), {.keep = 20'000});
  for (const std::size_t round : {0U, 1U}) {
    EXPECT_EQ(session.count("path(X, Y)"), 20'100U);
    EXPECT_EQ(session.count("start(X)"), 1U);
    EXPECT_EQ(session.workspace.reuse().kept, round);
  }
}

TEST(Workspace, TheEnginesOwnPredicatesDoNotReadFactsOfTheirNames) {
  Session session("e(a).");
  session.run("+aux_1(b)");
  EXPECT_EQ(session.count("e(X), X != X"), 0U);
  EXPECT_EQ(session.count("aux_1(X)"), 1U);
}

// The model's relations are too small for hash tables, bitmaps and shards.
TEST(Workspace, IndexesOfEveryFormFollowTheCommits) {
  const std::string text =
      "two(X, Y) :- t(X, Y, _). far(X, Y) :- two(X, Y). far(X, Z) :- far(X, Y), two(Y, Z).";
  Session session(text);
  Store& store = session.store;
  Program model = parse_program(store, text);
  std::mt19937 random(1);
  const auto some = [&](std::size_t bound) {
    return store.intern(std::to_string(random() % bound));
  };
  for (int sparse = 0; sparse < 40'000; ++sparse) {
    store.intern(std::to_string(sparse / 200) +
                 (sparse % 200 == 0 ? "" : "_" + std::to_string(sparse)));
  }
  const Symbol t = store.intern("t");
  for (std::size_t round = 0; round < 60; ++round) {
    Outcome changes{.insertions = {{t, Rows(3)}}, .deletions = {{t, Rows(3)}}};
    for (int row = 0; row < (round == 20 ? 300 : 40); ++row) {
      if (round < 30 || round % 4 == 0) {
        changes.insertions.at(t).add(std::array{some(2), some(200), some(3)});
      } else if (const Rows& old = model.facts.at(t); !old.empty()) {
        changes.deletions.at(t).add(old[random() % old.size()]);
      }
    }
    commit(changes, model.facts);
    session.workspace.commit(changes);
    for (const char* const body :
         {"t(0, Y, Z)", "t(0, Y, 1)", "t(X, Y, 2)", "t(1, Y, _), not t(0, Y, _)", "t(_, _, _)",
          "t(X, Y, _), t(_, X, _)", "far(X, Y)"}) {
      const Goal goal = parse_goal(store, body);
      const Rows found =
          sorted(store, session.workspace.answers(goal, {.threads = 1 + round % 3}).rows);
      const Rows expected = sorted(store, answers(store, model, goal).rows);
      ASSERT_EQ(found.size(), expected.size()) << body << " in round " << round;
      ASSERT_TRUE(std::ranges::equal(found.cells(), expected.cells())) << body;
    }
  }
  EXPECT_GT(session.workspace.reuse().continued, 30U);
}

TEST(Workspace, AddsForgetsAndUndoes) {
  Session session("e(a). p(X) :- e(X).");
  EXPECT_EQ(session.count("p(X)"), 1U);
  session.workspace.add(parse_program(session.store, "e(b)."));
  EXPECT_EQ(session.count("p(X)"), 2U);
  session.workspace.add(parse_program(session.store, "e(X) :- f(X). f(c)."));
  EXPECT_EQ(session.count("p(X)"), 3U);
  EXPECT_EQ(session.facts(), "f(c)");
  session.workspace.forget(session.store.intern("f"));
  EXPECT_EQ(session.count("p(X)"), 2U);
  EXPECT_TRUE(session.workspace.undo());
  EXPECT_EQ(session.count("p(X)"), 3U);
  EXPECT_EQ(session.workspace.undo().value().removed_rules.size(), 3U);
  EXPECT_EQ(session.facts(), "e(a), e(b)");
  EXPECT_TRUE(session.workspace.undo());
  EXPECT_EQ(session.count("p(X)"), 1U);
  EXPECT_FALSE(session.workspace.undo());
}

TEST(Workspace, RefusesWhatDoesNotFitAndChangesNothing) {
  Session session("#universe a, b. e(a). p(X) :- e(X).");
  session.run("+f(a)");
  const auto refusal = [&](const char* goal) {
    return test::error_text([&] { session.run(goal); });
  };
  EXPECT_THAT(refusal("f(X, Y)"), HasSubstr("one arity"));
  EXPECT_THAT(refusal("g(X), g(X, X)"), HasSubstr("one arity"));
  EXPECT_THAT(refusal("+p(a)"), HasSubstr("intensional"));
  EXPECT_THAT(refusal("+e(c)"), HasSubstr("outside the universe"));
  const auto refusal_of_facts = [&](const char* facts) {
    return test::error_text([&] {
      session.workspace.commit({.insertions = parse_program(session.store, facts).facts});
    });
  };
  EXPECT_THAT(refusal_of_facts("e(b). f(a, a)."), HasSubstr("one arity"));
  EXPECT_THAT(refusal_of_facts("p(b)."), HasSubstr("intensional"));
  EXPECT_THAT(refusal_of_facts("e(c)."), HasSubstr("outside the universe"));
  EXPECT_EQ(session.facts(), "e(a), f(a)");
}

}  // namespace
}  // namespace udl
