#include "tests/props/engines/installed.hpp"
#include "tests/support/scale.hpp"

namespace udl::engines {
namespace {

using EveryEngine = OnEngine;
using UpdatingEngine = OnEngine;

// None of these compares a variable with a constant, which Z3 4.8.12 gets wrong.
TEST_P(EveryEngine, ConstantsStayData) {
  std::string facts;
  for (const char* constant : {R"(7)",
                               R"(07)",
                               R"("7.0")",
                               R"(0)",
                               R"("-0")",
                               R"(-7)",
                               R"(2147483648)",
                               R"(4294967303)",
                               R"(123456789012345678901234567890)",
                               R"("")",
                               R"(" ")",
                               R"("a ")",
                               R"(a)",
                               R"("A")",
                               R"("_")",
                               R"("not")",
                               R"(nil)",
                               R"(dynamic)",
                               R"("NULL")",
                               R"("[]")",
                               R"("a\tb")",
                               R"("a\nb")",
                               R"("a\r\nb")",
                               R"("\n.quit\n")",
                               R"("\u001b\u007f")",
                               R"("\"")",
                               R"("'")",
                               R"("\\")",
                               R"("\\n")",
                               R"("\\'")",
                               R"("x'); DROP TABLE e; --")",
                               R"("a). b(c")",
                               R"("/* % # // ??/")",
                               R"(":name $$ ~w |")",
                               R"("Zoë")",
                               R"("Zoe\u0308")",
                               R"("😀")",
                               R"("unnamed#1")"}) {
    facts += std::string("e(") + constant + ", " + constant + ").\n";
  }
  expect_agreement(facts + R"(f(07). f("\\"). f("a\nb"). ?- e(X, Y), not f(X).)");
  // Without line feeds and tabs, Souffle reads them from a file.
  expect_agreement(R"(e(" a "). e("\"b\""). e("c\\n"). e("[d]"). e(07). f(7).
                      p(X) :- e(X), not f(X). p("/* ??/ \"\\"). ?- p(X).)");
}

TEST_P(EveryEngine, NamesStayNames) {
  const std::string long_name(70, 'n');
  expect_agreement(
      "select(a). count(a). count_2(b). sqlite_master(a). pg_class(a). atom(a). table(a). linux(a)."
      "depA(a). depa(b). constant(a). main(a). end_of_file. answer_marked(b)." +
      long_name + "1(a). " + long_name + "2(b)." +
      "answer(_X, X, RAM_DOMAIN_SIZE) :- select(_X), count(_X), count_2(X), sqlite_master(_X),"
      "  pg_class(_X), atom(_X), table(_X), linux(_X), depA(_X), depa(X), constant(_X), main(_X),"
      "  end_of_file, answer_marked(X), not select(RAM_DOMAIN_SIZE)," +
      long_name + "1(_X), " + long_name + "2(X). ?- answer(Xa, XA, b).");
}

TEST_P(EveryEngine, TakesAnyBodyWithFinitelyManyAnswers) {
  const std::string data = "e(a, a). e(a, b). e(b, c). f(a). f(b). f(c). z.\n";
  for (const char* program : {
           "y :- z, not w. n :- not y. ?- y, not n.",
           "p(X) :- f(X), forall Z (X = Z ; not e(X, Z)). q(X) :- (e(X, _) ; e(_, X)), not p(X).",
           // Safe only through the goal.
           "d(X, Y) :- X != Y. r(X) :- not f(X). ?- f(X), f(Y), d(X, Y), r(k).",
           // Only an unnamed constant, or two, can make these true.
           "p(X) :- f(X), exists Y, Z (Y != Z, not f(Y), not f(Z)), not e(X, W). ?- p(X).",
           "p(X) :- f(X), forall Y (f(Y)). p(X) :- e(X, X). ?- p(X).",
           // A helper for the test must not depend on the recursion around it.
           "t(X) :- e(X, X). t(Y) :- t(X), e(X, Y), not exists Z (e(Z, Y), Z != X). ?- t(X).",
           "t(X, Y) :- e(X, Y). t(X, Z) :- e(X, Y), t(Y, Z). t(X, Z) :- t(X, Y), e(Y, Z).",
           "even(a). odd(X, Y) :- even(X), e(X, Y). even(Y) :- odd(_, Y). ?- odd(X, Y).",
           "#universe a, b, c, k. p(X, Y) :- not e(X, Y), X = Y. p(X, X) :- false. ?- p(X, Y).",
           "p(X) :- f(X), not exists Y (e(Y, Y), not exists X (e(Y, X), X != Y)). ?- p(X).",
       }) {
    expect_agreement(data + program);
  }
}

TEST_P(UpdatingEngine, CarriesUpdates) {
  const std::string data = "#universe a, b, c, d, k, m. e(a, b). e(b, c). f(a). f(k). z.\n";
  for (const char* program : {
           "p(X) :- +f(X), -f(Y), e(X, Y). ?- p(a).",
           "p(X) :- +f(X), -f(Y), e(X, Y). ?- p(X).",
           "p(X, Y) :- +f(X), -f(Y). ?- f(X), not p(X, a), -z, +y.",
           "p(X) :- f(X), +g(X). q(X) :- f(X), (p(X) ; z), -g(X). ?- q(X).",
           // More facts than one word of a mask holds.
           "p(X, Y) :- +e(Y, X), -e(X, Y), f(X). ?- p(k, Y), Y != k.",
       }) {
    expect_agreement(data + program);
  }
  expect_agreement(
      "#universe a, b, c. e(a, b). e(b, c). f(b)."
      "t(X, Y) :- e(X, Y), -f(Y). t(X, Y) :- e(X, Z), t(Z, Y), +g(Z). ?- t(X, Y).");
}

TEST_P(UpdatingEngine, AgreesOnGeneratedCases) {
  const auto cases = test::scaled(100);
  const auto result = engine().diff({.cases = cases}, {.threads = 2});
  EXPECT_EQ(describe(result), "");
  EXPECT_EQ(result.cases, cases);
}

INSTANTIATE_TEST_SUITE_P(, EveryEngine, testing::ValuesIn(props::engine_names()), engine_label);
INSTANTIATE_TEST_SUITE_P(, UpdatingEngine,
                         testing::Values("clingo", "souffle", "prolog", "sqlite", "postgres"),
                         engine_label);

}  // namespace
}  // namespace udl::engines
