// The symbolic evaluator, text in and text out.
#include "solver/internal/fixpoint.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <string>

#include "tests/support/patterns.hpp"
#include "tests/support/scale.hpp"

namespace udl::fixpoint {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

constexpr std::string_view example_1 = R"(
  rem_man(X, Y) :- -dep_A(Y), emp_man(X, Y).
  rem_man(X, Y) :- -dep_A(Y), emp_man(X, Z), rem_man(Z, Y).
  ins_man(X) :- +dep_A(X), rem_man(X, Y).
)";
constexpr std::string_view example_2 = R"(
  emp_man(b, b). emp_man(b, c). dep_A(b). dep_A(c). dep_B(b).
)";
constexpr std::string_view example_4 = R"(
  change_man(X) :- -emp_man(X, Y), dep_B(X), dep_A(Y).
  change_man(X) :- X = Y, +emp_man(X, Y), dep_B(X), not ins_man(X).
)";

std::string text_of(const Store& store, const Answer& answer) {
  std::string text = to_string(store, answer.constraint);
  for (const Term update : answer.updates) {
    text += ", " + to_string(store, update);
  }
  return text;
}

std::vector<std::string> texts_of(const Store& store,
                                  std::span<const ConstrainedLiteral> literals) {
  std::vector<std::string> texts;
  for (const auto& [literal, answer] : literals) {
    texts.push_back(to_string(store, literal) + " :- " + text_of(store, answer));
  }
  return texts;
}

/// The answers of the program's goal with ` | ` between them, or the message of a limit.
std::string answered(const std::string& text, const Limits& limits = {}) {
  Store store;
  const Program program = parse_program(store, text);
  std::string result;
  try {
    for (const Answer& answer : answers(store, program, program.goals.at(0), limits)) {
      result += (result.empty() ? "" : " | ") + text_of(store, answer);
    }
  } catch (const LimitReached& limit) {
    return (limit.limit() == Limit::InfiniteAnswers ? "infinite " : "limit ") +
           std::string(limit.what());
  }
  return result;
}

void expect_answers(std::initializer_list<std::pair<const char*, const char*>> rows) {
  for (const auto& [program, expected] : rows) {
    EXPECT_EQ(answered(program), expected) << program;
  }
}

TEST(Paper, Example1IsOneRecursiveStratumAndOneAbove) {
  Store store;
  const std::vector<StratumFixpoint> layers = fix(store, parse_program(store, example_1), {});
  ASSERT_EQ(layers.size(), 2U);
  EXPECT_THAT(texts_of(store, layers[0].atoms), ElementsAre());
  EXPECT_THAT(texts_of(store, layers[1].negations), ElementsAre("not ins_man(X) :- true"));
}

TEST(Paper, Example2DiscardsTheInconsistentSolution) {
  EXPECT_EQ(answered(fmt::format("{}{} ?- ins_man(X).", example_1, example_2)),
            "X = b, +dep_A(b), -dep_A(c)");
}

TEST(Paper, Example4) {
  Store store;
  const auto layers =
      fix(store, parse_program(store, fmt::format("{}{}{}", example_1, example_2, example_4)), {});
  ASSERT_EQ(layers.size(), 3U);
  EXPECT_THAT(texts_of(store, layers[0].atoms),
              UnorderedElementsAre("emp_man(X, Y) :- X = b, Y = b", "emp_man(X, Y) :- X = b, Y = c",
                                   "dep_A(X) :- X = b", "dep_A(X) :- X = c", "dep_B(X) :- X = b",
                                   "rem_man(X, Y) :- X = b, Y = b, -dep_A(b)",
                                   "rem_man(X, Y) :- X = b, Y = c, -dep_A(c)"));
  EXPECT_THAT(
      texts_of(store, layers[0].negations),
      UnorderedElementsAre("not emp_man(X, Y) :- X != b", "not emp_man(X, Y) :- Y != b, Y != c",
                           "not dep_A(X) :- X != b, X != c", "not dep_B(X) :- X != b",
                           "not rem_man(X, Y) :- X != b", "not rem_man(X, Y) :- Y != b, Y != c"));
  EXPECT_THAT(texts_of(store, layers[1].atoms),
              ElementsAre("ins_man(X) :- X = b, +dep_A(b), -dep_A(c)"));
  EXPECT_THAT(texts_of(store, layers[1].negations), ElementsAre("not ins_man(X) :- X != b"));
  EXPECT_THAT(texts_of(store, layers[2].atoms),
              ElementsAre("change_man(X) :- X = b, -emp_man(b, b)",
                          "change_man(X) :- X = b, -emp_man(b, c)"));
  EXPECT_THAT(texts_of(store, layers[2].negations), ElementsAre("not change_man(X) :- X != b"));
}

TEST(Fixpoint, AnswersWithConstraints) {
  expect_answers({
      {"e(a). ?- not e(X).", "X != a"},
      {"same(X, X). ?- same(A, B).", "A = B"},
      {"go(X, Y) :- -at(X), +at(Y). ?- not go(X, Y).", "X = Y"},
      {"p(X, Y) :- +q(X, Y), -q(a, b). ?- not p(X, Y).", "X = a, Y = b"},
      {"p :- +q(X), X != a. ?- p.", "_1 != a, +q(_1)"},
      {"#universe a, b. e(a). ?- not e(X), +e(X).", "X = b, +e(b)"},
      {"#universe a, b. ?- _Z != X, _Z != Y.", "X = Y"},
      {"#universe a, b. ?- +q(_X), -q(a), -q(b).", ""},
      {"n(a). e(a, a). ?- n(X), not e(X, _Y).", "X = a"},
      {"#universe a. n(a). e(a, a). ?- n(X), not e(X, _Y).", ""},
      {"n(a). e(a, Y). ?- n(X), not e(X, _Y).", ""},
  });
}

TEST(Fixpoint, ExtendedBodiesAreTests) {
  expect_answers({
      {"e(a, a). e(b, c). ?- forall Z (X = Z ; not e(X, Z)).", "X != b"},
      {"p(a) :- +q(a). ?- (p(X) ; X = b).", "X = a | X = b"},
      {"e(a, b). e(b, c). ?- exists Y (e(X, Y), not e(Y, _)).", "X = b"},
      {"#universe a, b. e(a, a). e(a, b). e(b, a). ?- forall Y (e(X, Y)).", "X = a"},
      {"e(a, a). e(a, b). ?- forall Y (e(X, Y)).", ""},
  });
}

TEST(Fixpoint, AnAtomIsRedundantOnlyIfAllItsAnswersAreThere) {
  expect_answers({
      {"p :- +q(a). p :- +q(a), +q(b). ?- p.", "true, +q(a) | true, +q(a), +q(b)"},
      {"p(a). p(X). ?- p(X).", "true"},
      {"p(X) :- X != a. p(X) :- X != b. p(X) :- X != c. ?- p(X).", "X != a | X != b"},
      {"p :- +q(a). p :- +q(X). ?- p.", "true, +q(_1)"},
      {"p :- +q(X). p :- +q(X), +q(Y). ?- p.", "true, +q(_1), +q(_2)"},
      {"p :- +q(X). p :- +q(X), +q(Y), X != Y. ?- p.", "_1 != _2, +q(_1), +q(_2) | true, +q(_1)"},
      {"p(X) :- +q(X), -q(a), X != a. p(X) :- +q(X), -q(a). ?- p(X).", "X != a, +q(X), -q(a)"},
      {"#universe a, b. e(a). e(b). p(X) :- e(X). p(X) :- p(Y). ?- p(X).", "X = a | X = b"},
  });
}

TEST(Fixpoint, InfinitelyManyAnswersNameTheRuleAndTheVariable) {
  const std::initializer_list<std::array<const char*, 3>> rows{
      {"p(X) :- +q(X).\np(X) :- +q(X), p(Y). ?- p(X).", ":2:18:", "`Y`"},
      {"p :- +q(X).\np :- +q(Z), p. ?- p.", ":2:9:", "`Z`"},
      {"p.\np :- p, r.\nr :- +q(V). ?- p.", ":3:9:", "`V`"},
      {"p :- +q(X).\np :- p, p. ?- p.", ":1:9:", "`X`"},
      {"e(a, b). e(b, c). e(c, a). p(a).\np(Y) :- p(X), e(X, Y), +q(Y, Z). ?- p(c).",
       ":2:30:", "`Z`"},
      {"p(X) :- +s(X).\np(Y) :- p(X), +q(X, Y), -q(Y, X). ?- p(a).", ":2:11:", "`X`"},
  };
  for (const auto& [program, place, variable] : rows) {
    EXPECT_THAT(answered(program), testing::AllOf(testing::StartsWith("infinite"), HasSubstr(place),
                                                  HasSubstr(variable)));
  }
}

TEST(Fixpoint, InfinitelyManyAnswersAreReportedBeforeTheFiniteOnesAreListed) {
  const std::string program =
      test::spelled_out(40, "n({0}). ") + "p. p :- p, n(X), +s(X), +q(Z). ?- p.";
  EXPECT_THAT(answered(program), testing::StartsWith("infinite"));
}

TEST(Fixpoint, FinitelyManyAnswersAreNotTakenForInfinite) {
  expect_answers({
      // The recursion is bounded by the data.
      {"e(a, b). e(b, c). p(a). p(Y) :- p(X), e(X, Y), +q(Z). ?- p(c).", "true, +q(_1), +q(_2)"},
      // A variable becomes local once, and never again.
      {"p(X) :- +q(X, L). p(X) :- p(Y). ?- p(a).", "true, +q(_1, _2)"},
      // The growing derivations are inconsistent.
      {"p :- -r. p :- p, +r, +q(X). ?- p.", "true, -r"},
      // The goal does not meet them.
      {"p(a). p(b). p(b) :- p(b), +q(X). ?- p(a).", "true"},
      {"p :- +r. p :- p, +q(X). ?- p, -r.", ""},
      {"p :- +q(X). p :- +q(X), p. ?- e(X).", ""},
      // A test asks only whether there is an answer.
      {"p(a) :- +q(X). p(Y) :- +q(X), p(Y). ?- not p(X).", "X != a"},
      {"#universe a, b. p :- +q(X). p :- +q(X), p. ?- p.", "true, +q(_1) | true, +q(a), +q(b)"},
  });
}

TEST(Fixpoint, ExponentiallyManyUpdateSetsReachTheSizeLimit) {
  const std::string choices =
      test::spelled_out(40, "p{1} :- p{0}, +a({0}). p{1} :- p{0}, +b({0}). ");
  EXPECT_THAT(answered("p0. " + choices + "?- p40.", {.max_size = 10'000}),
              HasSubstr("--max-size"));
}

TEST(Fixpoint, JoinsConnectedAtomsFirst) {
  const std::string facts = test::spelled_out(10, "w({0}, k). v(k, l). e(a, {0}). ") + "e(b, 0). ";
  for (const char* part : {"w(T{0}, k), e(P, T{0}), ", "e(P, T{0}), w(T{0}, U{0}), v(U{0}, _), "}) {
    const std::string rule = "p(P) :- " + test::spelled_out(8, part) + "true. ?- p(P).";
    EXPECT_EQ(answered(facts + rule, {.max_rows = 10'000}), "P = a | P = b");
  }
}

TEST(Fixpoint, AProductThatCannotBeAvoidedReachesTheLimit) {
  const std::string facts = test::spelled_out(10, "n({0}). ");
  EXPECT_THAT(
      answered(facts + "?- " + test::spelled_out(8, "n(X{0})", ", ") + ".", {.max_rows = 10'000}),
      HasSubstr("--max-rows"));
}

TEST(Fixpoint, OfABadProgramIsAnInputError) {
  Store store;
  Program program = parse_program(store, "p(X) :- e(X).");
  program.rules.push_back(parse_program(store, "p(X, Y) :- e(X).").rules[0]);
  EXPECT_THROW(fix(store, program), InputError);
}

std::size_t count_answers(const std::string& text) {
  Store store;
  const Program program = parse_program(store, text);
  return answers(store, program, program.goals.at(0), Limits{}).size();
}

TEST(FixpointAtScale, NegationOfLargeRelations) {
  const std::size_t n = test::scaled(20'000);
  const std::string facts = test::spelled_out(n, "n({0}). e({0}, {1}). k({0}, key). m(key, {0}). ");
  EXPECT_EQ(count_answers(facts + "?- not e(X, Y)."), n + 1);
  EXPECT_EQ(count_answers(facts + "p(X) :- n(X), not e(X, Y), not n(Y). ?- p(X)."), n);
  EXPECT_EQ(count_answers(facts + "q(Y) :- not n(Y). ?- e(X, Y), q(Y)."), 1U);
  EXPECT_EQ(count_answers(facts + "?- k(X, K), not m(K, _)."), 0U);
  EXPECT_EQ(count_answers(facts + "?- n(_X), +log(_X, _Y)."), n);
}

TEST(FixpointAtScale, LongRecursionManyStrataAndLongBodies) {
  const std::size_t n = test::scaled(20'000);
  EXPECT_EQ(count_answers(test::spelled_out(n, "e({0}, {1}). ") +
                          "r(0) :- +q(Z). r(Y) :- r(X), e(X, Y). ?- r(X)."),
            n + 1);
  const std::size_t strata = 2 * test::scaled(2500);
  EXPECT_EQ(answered(fmt::format("p0(a). {} ?- p{}(X).",
                                 test::spelled_out(strata, "p{1}(X) :- not p{0}(X). "), strata)),
            "X = a");
  EXPECT_EQ(count_answers("e(a, a). e(a, b). e(b, a). e(b, b). p(X0, X200) :- " +
                          test::spelled_out(200, "e(X{0}, X{1}), ") + "true. ?- p(X, Y)."),
            4U);
}

}  // namespace
}  // namespace udl::fixpoint
