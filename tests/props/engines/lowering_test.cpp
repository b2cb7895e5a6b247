#include <gmock/gmock.h>

#include "tests/props/engines/installed.hpp"

namespace udl::engines {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

struct Example {
  std::string engine;
  std::string program;
  std::string text;
};

TEST(Export, WritesWhatAPersonWould) {
  for (const auto& [engine, program, text] : std::vector<Example>{
           {"clingo", "p(X) :- e(X, Y), not e(Y, _), X != 7.",
            "p(X) :- e(X, Y), X != 7, not e(Y, _).\n"},
           {"clingo", "p(X) :- f(X), forall Z (X = Z ; not e(X, Z)).",
            "test1_of_p(X) :- e(X, Z), X != Z.\np(X) :- f(X), not test1_of_p(X).\n"},
           {"clingo", "p(X) :- not f(X). ?- p(a).", "p(X) :- constant(X), not f(X).\n"},
           {"clingo", "#universe a, b. p(X) :- +f(X), -f(a).",
            "Ins = Ins1 ? Ins2, Del = Del1 ? Del2, Ins & Del = 0.\n"},
           {"souffle", "count(X) :- e(X, 7).", "count_2(X) :- e(X, \"7\").\n"},
           {"prolog", "p(X) :- e(X, Y), not p2(Y), X != a.",
            ":- table u_p/1.\nu_p(X) :- u_e(X, Y), X \\== 'a', \\+ u_p2(Y).\n"},
           {"z3", "e(0, a). p(X) :- e(X, 5).", "# 1 stands for a\nConstant 6\n"},
           {"sqlite", "p(X) :- f(X), not e(X, _).",
            "SELECT DISTINCT t1.c1 FROM \"f\" AS t1 WHERE NOT EXISTS "
            "(SELECT 1 FROM \"e\" AS t2 WHERE t2.c1 = t1.c1);"},
           {"postgres", "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), e(Y, Z).", "WITH RECURSIVE"},
       }) {
    EXPECT_THAT(exported(engine, program), HasSubstr(text));
  }
}

TEST(Export, RefusesWithTheRuleAndTheReason) {
  std::string wide = "p :- e(X0)";
  std::string deep = "e(X)";
  for (int i = 1; i <= 64; ++i) {
    wide += ", e(X" + std::to_string(i) + ")";
    deep = i <= 7 ? "not exists X (e(X), " + deep + ")" : deep;
  }
  for (const auto& [engine, program, text] : std::vector<Example>{
           {"clingo", "p(X) :- e(X), +f(X).",
            "`p(X) :- +f(X), e(X).`: it has updates, which this engine takes only over a finite"},
           {"z3", "#universe a. ?- +f(a).", "`?- +f(a).`: it has updates"},
           {"prolog", "#universe a. ?- +f(a). ?- f(X).", "`?- +f(a).`: its updates change"},
           {"souffle", "p(X) :- not e(X). q(X) :- p(X). ?- q(Y).",
            "`p(X) :- not e(X).`: nothing binds X"},
           {"sqlite", "?- not e(X).", "`?- not e(X).`: nothing binds X"},
           {"sqlite", "p :- +f(X). ?- p.", "`p :- +f(X).`: nothing binds X"},
           {"sqlite", "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), t(Y, Z).",
            "`t(X, Z) :- t(X, Y), t(Y, Z).`: its recursion is not linear"},
           {"postgres", "t(X) :- e(X, X), +f(X). t(X) :- t(Y), e(X, Y).",
            "`t(X) :- t(Y), e(X, Y).`: its recursion collects updates"},
           {"sqlite", wide + ".", "SQLite joins at most 64 tables"},
           {"sqlite", "p :- " + deep + ".", "nest too deep for SQLite"},
           {"clingo", R"(p("a\u0000b") :- z.)", R"(the constant "a\u0000b")"},
           {"postgres", R"(e("\u0000").)", R"(the constant "\u0000")"},
           {"prolog", "p :- udl__answer.", "`udl__answer`: names that start with"},
       }) {
    const auto attempt = [&, &engine = engine, &program = program] { exported(engine, program); };
    EXPECT_THAT(attempt, ThrowsMessage<InputError>(HasSubstr(text))) << program;
  }
}

TEST(Export, LeavesOutWhatTheGoalDoesNotNeed) {
  EXPECT_THAT(exported("z3", "p(X) :- e(X). unused(X) :- +e(X). ?- p(X)."),
              testing::Not(HasSubstr("unused")));
}

TEST(Export, StopsAtTooManyFactsForAMask) {
  EXPECT_THROW(exported("clingo", "#universe 0, 1, 2, 3, 4, 5, 6, 7, 8, 9. p :- +e(A, B, C, D)."),
               LimitReached);
}

}  // namespace
}  // namespace udl::engines
