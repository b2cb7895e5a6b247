// The public calls, text in and text out.
#include "udl/solver/constraints.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>
#include <future>
#include <string>

#include "tests/support/scale.hpp"

namespace udl {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

struct Row {
  const char* input;
  /// Empty for the open universe.
  const char* universe;
  const char* expected;
};

Universe universe_of(Store& store, std::string_view text) {
  return text.empty() ? Universe() : parse_universe(store, text);
}

template <class Operation>
void expect_rows(std::initializer_list<Row> rows, const Operation& operation) {
  for (const auto& [input, universe, expected] : rows) {
    Store store;
    const Term result = operation(store, input, universe_of(store, universe));
    EXPECT_EQ(to_string(store, result), to_string(store, parse_formula(store, expected)))
        << input << " over {" << universe << "}";
  }
}

Term witness_of(Store& store, const char* text, const Universe& universe) {
  const Term formula = parse_formula(store, text);
  const auto values = witness(store, formula, universe);
  EXPECT_EQ(solvable(store, formula, universe), values.has_value()) << text;
  return values.value_or(falsity);
}

TEST(Solvability, DependsOnTheUniverse) {
  expect_rows({{"X != a, X != b", "", "X = c"},
               {"X != a, X != b", "a, b", "false"},
               {"X != Y, Y != Z, X != Z", "", "X = a, Y = b, Z = c"},
               {"X != Y, Y != Z, X != Z", "a, b", "false"},
               {"X != Y", "a", "false"},
               {"forall Y (X = Y)", "a", "X = a"},
               {"forall Y (X = Y)", "", "false"},
               {"forall Y (Y = a ; Y = X)", "a, b", "X = b"}},
              witness_of);
}

TEST(Solvability, TakesAnyFormulaWithoutAtoms) {
  expect_rows({{"true", "", "true"},
               {"false", "", "false"},
               {"X = Y, Y = Z, Z = a, X != a", "", "false"},
               {"X = a, Y = b, X = Y", "", "false"},
               {"X = X", "", "X = a"},
               {"(X = a, Y = b ; X = c, Y = d), not X = a", "", "X = c, Y = d"},
               {"X = a, exists X (X = b), exists X (X = c)", "", "X = a"}},
              witness_of);
}

TEST(Neg, GivesThePapersExample) {
  Store store;
  EXPECT_EQ(to_string(store, neg(store, parse_formula(store, "X = 2, Y = 3"))), "X != 2 ; Y != 3");
}

TEST(Neg, LeavesNothingToDrop) {
  expect_rows({{"true", "", "false"},
               {"X = a, X = b", "", "true"},
               {"X = a ; X = b", "", "X != a, X != b"},
               {"X = a ; X = b", "a, b", "false"},
               {"X != a, X != b", "a, b", "true"},
               {"X = Y, Y = Z, X = Z", "", "X != Y ; X != Z"},
               {"X = Y ; X = a, Z = b", "", "X != Y, X != a ; X != Y, Z != b"},
               {"X = b, Y = b ; X = b, Y = c", "", "X != b ; Y != b, Y != c"},
               {"not (X = a, Y = b ; X = a, Y != b)", "", "X = a"},
               {"exists Z (Z != X, Z != Y)", "a, b", "X != Y"},
               {"forall Z (Z = X ; Z != Y)", "", "X != Y"}},
              [](Store& store, const char* text, const Universe& universe) {
                return neg(store, parse_formula(store, text), universe);
              });
}

Term sol_of(Store& store, const char* text, const Universe& universe) {
  return sol(store, parse_updates(store, text), universe);
}

TEST(Sol, GivesThePapersExample) {
  expect_rows({{"+p(a, Y), -p(X, Z), -p(X, b), -p(b, c)", "", "X != a ; Y != Z, Y != b"}}, sol_of);
}

TEST(Sol, SaysWhenUpdatesAreConsistent) {
  expect_rows({{"+p(X), +p(Y), -q(X)", "", "true"},
               {"+p(a), -p(a)", "", "false"},
               {"+p(X), -p(X)", "", "false"},
               {"+p, -p", "", "false"},
               {"+p(X), -p(Y)", "", "X != Y"},
               {"+p(X), -p(Y)", "a", "false"},
               {"+p(X, X), -p(a, b)", "", "true"},
               {"+q(X, Y), -q(a, b)", "", "X != a ; Y != b"},
               {"+p(X), -p(a), -p(b)", "a, b", "false"}},
              sol_of);
}

TEST(Projection, OntoXAndY) {
  expect_rows({{"Z != X, Z != Y", "", "true"},
               {"Z != X, Z != Y", "a, b", "X = Y"},
               {"Z != X, Z != Y", "a, b, c", "true"},
               {"Z != X, Z != a", "a, b", "X = a"},
               {"A = X, A = Y, A != b", "", "X = Y, X != b"},
               {"X != V, V != W, W != Y", "a, b", "X != Y"},
               {"X = a, U != V, V != W, U != W", "a, b", "false"},
               {"X = Z, Z = a ; X = a, Y = b", "", "X = a"}},
              [](Store& store, const char* text, const Universe& universe) {
                const std::array onto{store.variable("X"), store.variable("Y")};
                return project(store, parse_formula(store, text), onto, universe);
              });
}

TEST(Comp, OfAnswersOverXAndY) {
  expect_rows({{"", "", "true"},
               {"?- X = b, Y = b. ?- X = b, Y = c.", "", "X != b ; Y != b, Y != c"},
               {"?- +q(X, Y), -q(a, b).", "", "X = a, Y = b"},
               {"?- -at(X), +at(Y).", "", "X = Y"},
               {"?- +q(Z), -q(X), -q(Y).", "", "false"},
               {"?- +q(Z), -q(X), -q(Y).", "a, b", "X != Y"},
               {"?- X = Z, Z = a. ?- Y = Z, Z = b.", "", "X != a, Y != b"}},
              [](Store& store, const char* goals, const Universe& universe) {
                std::vector<Answer> answers;
                for (const Goal& goal : parse_program(store, goals).goals) {
                  answers.push_back({goal.body.test, goal.body.updates});
                }
                return comp(store, std::array{store.variable("X"), store.variable("Y")}, answers,
                            universe);
              });
}

TEST(Constraints, RefuseBadInput) {
  Store store;
  const Term x_is_c = parse_formula(store, "X = c");
  const Universe small = parse_universe(store, "a, b");
  EXPECT_THAT([&] { solvable(store, parse_formula(store, "X = a, p(X)")); },
              ThrowsMessage<InputError>(HasSubstr("`p(X)` is an atom")));
  EXPECT_THROW(neg(store, x_is_c, small), InputError);
  EXPECT_THROW(solvable(store, x_is_c, small), InputError);
  EXPECT_THROW(sol(store, parse_updates(store, "+p(c)"), small), InputError);
  EXPECT_THROW(sol(store, std::array{x_is_c}), InputError);
  EXPECT_THROW(project(store, x_is_c, std::array{store.constant("c")}), InputError);
}

TEST(Constraints, ResultsDoNotDependOnWhatTheStoreHeldBefore) {
  const char* const text = "X = a, Y = b ; X = b, Z = c ; Y = c, Z = a ; X = c, Y = a, Z = b";
  Store fresh;
  Store used;
  parse_formula(used, "Z = c, Y = b, X = a");
  EXPECT_EQ(to_string(fresh, neg(fresh, parse_formula(fresh, text))),
            to_string(used, neg(used, parse_formula(used, text))));
}

TEST(Constraints, SeparateStoresWorkOnSeparateThreads) {
  const auto work = [] {
    std::string results;
    for (std::size_t round = 0; round < test::scaled(100); ++round) {
      Store store;
      const Universe universe = universe_of(store, round % 2 == 0 ? "" : "a, b, c");
      const Term formula = parse_formula(
          store, fmt::format("X{0} = a, Y != b ; forall Z (Z = Y ; Z != X{0})", round));
      for (const Term result :
           {neg(store, formula, universe), normalize(store, formula, universe),
            project(store, formula, std::array{store.variable("Y")}, universe),
            witness(store, formula, universe).value(), sol_of(store, "+p(X), -p(a)", universe)}) {
        results += to_string(store, result);
      }
    }
    return results;
  };
  std::array<std::future<std::string>, 4> threads;
  for (auto& thread : threads) {
    thread = std::async(std::launch::async, work);
  }
  const std::string expected = work();
  for (auto& thread : threads) {
    EXPECT_EQ(thread.get(), expected);
  }
}

}  // namespace
}  // namespace udl
