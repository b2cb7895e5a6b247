#include "udl/kernel/syntax.hpp"

#include <gmock/gmock.h>

#include "tests/support/text.hpp"

namespace udl {
namespace {

/// Prints the program, and checks that the print reads back the same.
std::string reprinted(std::string_view text) {
  Store store;
  const Program program = parse_program(store, text);
  std::string printed = to_string(store, program);
  const Program again = parse_program(store, printed);
  EXPECT_EQ(facts_of(store, again.facts), facts_of(store, program.facts));
  EXPECT_EQ(again.rules.size(), program.rules.size());
  for (std::size_t at = 0; at < std::min(again.rules.size(), program.rules.size()); ++at) {
    EXPECT_EQ(again.rules[at].head, program.rules[at].head) << printed;
    EXPECT_TRUE(again.rules[at].body == program.rules[at].body) << printed;
  }
  return printed;
}

TEST(Syntax, ClausesPrintInThePapersOrder) {
  EXPECT_EQ(reprinted("p(X) :- not q(X), e(X), +f(X, Y), X = Y."),
            "p(X) :- X = Y, +f(X, Y), e(X), not q(X).\n");
  EXPECT_EQ(reprinted("?- p. z(). #input e \"a b.csv\" (Id, \"x y\"). #universe b, a, b."),
            "#universe b, a.\n#input e \"a b.csv\" (\"Id\", \"x y\").\nz.\n?- p.\n");
  EXPECT_EQ(reprinted("#table e \"T\" (id, Boss). #table f \"a b\". #table f \"a b\"."),
            "#table e \"T\" (id, \"Boss\").\n#table f \"a b\".\n");
}

TEST(Syntax, TestsStayApartFromCalls) {
  EXPECT_EQ(reprinted("p :- q, (r), (s, t)."), "p :- q, (r), (s), (t).\n");
  EXPECT_EQ(reprinted("p :- (q, r ; s, (t ; u)), not (q, r), not not q, false."),
            "p :- not not q, not (q, r), false, (q, r ; s, (t ; u)).\n");
  EXPECT_EQ(reprinted("p :- forall X forall Y exists Z (not X != Y ; e(Z))."),
            "p :- forall X, Y exists Z (not X != Y ; e(Z)).\n");
}

TEST(Syntax, ThePapersSignsAreRead) {
  EXPECT_EQ(reprinted("p(X) ← −e(X) ∧ ¬q(X) ◇ ∀Z(X ≠ Z ∨ ∃W(e(W))) ⋄ f(−1)."),
            reprinted("p(X) <- -e(X), \\+ q(X), forall Z (X \\= Z ; exists W (e(W))), f(-1)."));
}

TEST(Syntax, EachBlankIsANewVariable) {
  EXPECT_EQ(reprinted("p :- e(_, _), f(_1)."), "p :- e(_2, _3), f(_1).\n");
  EXPECT_EQ(reprinted("p :- not e(_, _)."), "p :- not exists _1, _2 (e(_1, _2)).\n");
  EXPECT_EQ(reprinted("p :- not (e(_))."), "p :- not e(_1).\n");
}

TEST(Syntax, AConstantIsItsText) {
  EXPECT_EQ(
      reprinted(R"(e("a", "7", 07, -3, "Bob", "", true, "\u00e9\n\"\\\/\ud83d\ude00\u0000").)"),
      R"(e(a, 7, 07, -3, "Bob", "", "true", "é\n\"\\/😀\u0000").)"
      "\n");
  EXPECT_EQ(reprinted("p :- not = true, notary."), "p :- \"not\" = \"true\", notary.\n");
}

TEST(Syntax, FactsOfAnIntensionalPredicateAreRules) {
  EXPECT_EQ(reprinted("p(a). p(X) :- e(X). q(X, X). e(b)."),
            "p(X) :- e(X).\nq(X, X).\np(a) :- true.\ne(b).\n");
}

TEST(Syntax, FilesReadAsPeopleSaveThem) {
  const std::string clean = reprinted("p(X) :- e(X). % why\ne(a).\n");
  EXPECT_EQ(reprinted("\xEF\xBB\xBFp(X) :- e(X). % why\r\ne(a).\r\n"), clean);
  EXPECT_EQ(reprinted("p(X)\xC2\xA0:- /* a.\nb */ e(X). % why\re(a). % end"), clean);
}

TEST(Syntax, AGoalReportsItsNamedVariablesAsWritten) {
  Store store;
  const Goal goal = parse_goal(store, "?- not q(Z),  % no\n p(B, _C, _), +e(A), exists D (f(D)).");
  EXPECT_EQ(to_string(store, goal.variables), "Z, B, A");
  EXPECT_EQ(to_string(store, goal), "not q(Z), p(B, _C, _), +e(A), exists D (f(D))");
}

TEST(Syntax, NestingIsLimited) {
  Store store;
  const auto nested = [](std::size_t levels) {
    return test::repeated(static_cast<int>(levels), [](int) { return "not (p ; q,"; }) + "r" +
           std::string(levels, ')');
  };
  const Term deepest = parse_formula(store, nested(1000));
  EXPECT_EQ(parse_formula(store, to_string(store, deepest)), deepest);
  EXPECT_THROW(parse_formula(store, nested(1001)), LimitReached);
  EXPECT_THROW(parse_formula(store, std::string(1'000'000, '(')), LimitReached);
}

TEST(Syntax, ATermThatIsTooDeepHasItsPlace) {
  Store store;
  const std::string deep =
      "exists " + test::repeated(4001, [](int at) { return "X" + std::to_string(at) + ", "; }) +
      "Y (p(Y))";
  const auto line_of_limit = [](const auto& parse) -> std::size_t {
    try {
      parse();
    } catch (const LimitReached& reached) {
      const Location& place = reached.diagnostics().front().location;
      return place.source ? place.line() : 0;
    }
    return 0;
  };
  EXPECT_EQ(line_of_limit([&] { parse_formula(store, "\n" + deep); }), 2U);
  EXPECT_EQ(line_of_limit([&] { parse_program(store, "p(a).\nq :- " + deep + "."); }), 2U);
  EXPECT_EQ(line_of_limit([&] { parse_program(store, "p(a).\n\n?- " + deep + "."); }), 3U);
}

TEST(Syntax, ManyFactsAreOrdinary) {
  Store store;
  const Program program = parse_program(
      store, test::repeated(200'000, [](int at) { return "e(n" + std::to_string(at) + ", a)."; }));
  EXPECT_EQ(program.facts.at(store.intern("e")).size(), 200'000U);
}

}  // namespace
}  // namespace udl
