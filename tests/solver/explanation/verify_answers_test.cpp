// Certificates that are written by hand, to mislead the checker in each way that it could be.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <regex>

#include "tests/support/scale.hpp"
#include "tests/support/text.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/certify_answers.hpp"

namespace udl::test {
namespace {

using testing::HasSubstr;

/// "valid", or "LINE: reason".
std::string verdict_on(std::string_view program, const std::string& certificate) {
  Store store;
  const AnswersVerdict verdict =
      verify_answers(store, parse_program(store, program, "p"), {"cert", certificate});
  return verdict.claims.empty()
             ? std::to_string(verdict.reason.location.line()) + ": " + verdict.reason.message
             : "valid";
}

std::string certified(std::string_view text, std::string_view goal_text) {
  Store store;
  const Program program = parse_program(store, text, "p");
  const Goal goal = parse_goal(store, goal_text);
  AnswersCertificate certificate(store, program);
  certificate.add(goal, answers(store, program, goal));
  return certificate.text();
}

std::string replaced(std::string text, std::string_view old, std::string_view anew) {
  return text.replace(text.find(old), old.size(), anew);
}

constexpr std::string_view reach_rules = R"(r(X) :- +seen(X), start(X).
r(Y) :- r(X), e(X, Y), not shut(Y).
shut(X) :- door(X), -open(X).
start(a). e(a, b). e(b, c). e(b, a). door(c).
)";

constexpr std::string_view reach_certificate = R"(udl-certificate answers 1
universe open
stratum shut
stratum r
goal r(X)
answer X = a, +seen(a)
answer X = b, +seen(a)
call r(_)
call shut(_)
derived r(a), +seen(a)
derived shut(c)
derived r(b), +seen(a)
end
)";

TEST(VerifyAnswers, RejectsEachChangeToTheCertificate) {
  const std::string good(reach_certificate);
  ASSERT_EQ(verdict_on(reach_rules, good), "valid");
  const std::vector<std::array<const char*, 3>> changes{
      {"call r(_)", "answer X = c, +seen(a)\ncall r(_)",
       "8: expected an answer that follows from the facts and earlier lines; found `answer X = c, "
       "+seen(a)`, which does not"},
      {"call r(_)", "answer X = a\ncall r(_)", "8: expected an answer that follows"},
      {"answer X = b, +seen(a)\n", "",
       "5: expected `answer X = b, +seen(a)`, which the goal yields; found no such line"},
      {"answer X = b", "answer X = c", "5: expected `answer X = b, +seen(a)`"},
      {"X = b, +seen(a)", "X = b",
       "5: expected `answer X = b, +seen(a)`, which the goal yields; found only other updates, as "
       "in `answer X = b`"},
      {"X = b, +seen(a)", "X = b, -seen(a)", "5: expected `answer X = b, +seen(a)`"},
      {"X = b, +seen(a)", "X = b, +seen(a), +seen(b)", "5: expected `answer X = b, +seen(a)`"},
      {"X = b, +seen(a)", "X = a, +seen(a)",
       "7: expected each answer once; found `answer X = a, +seen(a)` again"},
      {"X = b, +seen(a)", "X = b, +seen(a), -seen(a)",
       "7: expected a ground answer with consistent updates"},
      {"answer X = b", "answer Y = b",
       "7: expected one value for each of the goal's variables (X); found `Y = b, +seen(a)`"},
      {"answer X = b", "answer X != a", "7: expected one value for each"},
      {"answer X = b", "answer X = b, Y = c", "7: expected one value for each"},
      {"derived shut(c)\n", "",
       "8: expected `derived r(c), +seen(a)`, which the rule at p:2 yields"},
      {"derived shut(c)", "derived shut(c)\nderived shut(d)",
       "12: expected an answer that follows"},
      {"derived shut(c)", "derived shut(X)", "11: expected a ground answer"},
      {"derived shut(c)", "derived shut(c), +seen(X)", "11: expected a ground answer"},
      {"derived shut(c)", "derived shut(c, c)",
       "11: expected an intensional predicate that the goal depends on"},
      {"derived shut(c)", "derived door(b)",
       "11: expected an intensional predicate that the goal depends on"},
      {"derived shut(c)", "assume shut(c)",
       "11: expected `answer`, `call`, `derived`, `goal` or `end`; found `assume`"},
      {"derived shut(c)", "derived shut(c", "11: expected"},
      {"call shut(_)", "call shut(c)", "8: expected calls that cover not shut("},
      {"call r(_)", "call r(a)",
       "5: expected calls that cover r(X), which the goal needs; found none"},
      {"goal r(X)", "goal r(X), X != b", "7: expected an answer that follows"},
      {"goal r(X)", "goal r(X), +r(X)", "5: "},
      {"stratum shut\nstratum r", "stratum shut r",
       "4: expected strata with shut(Y) below the head of the rule at p:2; found it in stratum 1, "
       "and the head in stratum 1"},
      {"stratum shut\nstratum r", "stratum r\nstratum shut", "5: expected strata with"},
      {"open", "finite", "2: expected `open`; found `finite`"},
      {"answers 1", "answers 2", "1: expected `1`; found `2`"},
      {"end\n", "", "expected more lines, up to `end`; found the end of the file"},
      {"end\n", "end\nanswer X = c\n", "14: expected nothing after `end`; found `answer`"},
  };
  for (const auto& [old, anew, reason] : changes) {
    EXPECT_THAT(verdict_on(reach_rules, replaced(good, old, anew)), HasSubstr(reason)) << anew;
  }
  for (std::size_t length = 0; length + 1 < good.size(); ++length) {
    EXPECT_NE(verdict_on(reach_rules, good.substr(0, length)), "valid") << length;
  }
}

TEST(VerifyAnswers, RejectsEachChangeToTheProgram) {
  const std::vector<std::array<const char*, 2>> changes{{"door(c).", "door(c). e(b, d)."},
                                                        {"door(c).", "door(c). door(b)."},
                                                        {"door(c).", ""},
                                                        {"e(a, b).", ""},
                                                        {"e(a, b)", "e(a, d)"},
                                                        {"start(a)", "start(b)"},
                                                        {"+seen(X)", "-seen(X)"},
                                                        {"-open(X)", "-open(X), +open(X)"},
                                                        {", not shut(Y)", ""},
                                                        {"door(c).", "door(c). r(d)."}};
  for (const auto& [old, anew] : changes) {
    const std::string program = replaced(std::string(reach_rules), old, anew);
    EXPECT_NE(verdict_on(program, std::string(reach_certificate)), "valid") << program;
  }
}

TEST(VerifyAnswers, RejectsWhatIsClosedButFalse) {
  const std::vector<std::array<const char*, 3>> forgeries{
      // Justifications that go round in a circle.
      {"p :- p.", "open\ngoal p\nanswer true\ncall p\nderived p",
       "6: expected an answer that follows"},
      {"p :- q. q :- p.", "open\ngoal p\nanswer true\ncall p\ncall q\nderived p\nderived q",
       "7: expected an answer that follows"},
      // One of two stable models.
      {"p :- not q. q :- not p.",
       "open\nstratum q\nstratum p\ngoal p\nanswer true\ncall p\ncall q\nderived p",
       "expected strata with"},
      // The negation of what no call covers, in whole or in part.
      {"p :- true.", "open\nstratum p\ngoal not p\nanswer true",
       "cover not p, which the goal needs"},
      {"p(X) :- X != a.", "open\ngoal not exists X (p(X))\nanswer true\ncall p(a)",
       "cover not exists X (p(X)), which the goal needs"},
      {"p(X, Y) :- e(X, Y). e(a, b).", "open\ngoal not p(a, b)\nanswer true\ncall p(X, X)",
       "expected `derived p(a, b)`, which the rule at p:1 yields"},
      // Variables that nothing binds.
      {"p(X) :- not e(X). e(a).", "open\nstratum p\ngoal p(X)\ncall p(_)",
       "expected an atom that binds X"},
      {"p :- +e(X).", "open\ngoal p\nanswer true, +e(other1)\ncall p\nderived p, +e(other1)",
       "expected an atom that binds X"},
      {"p(X) :- exists Z (Z = X).", "open\ngoal p(X)\ncall p(_)", "expected an atom that binds X"},
      // Too few unnamed constants.
      {"e(a).", "open\ngoal exists X, Y, Z (X != Y, Y != Z, X != Z, not e(X), not e(Y), not e(Z))",
       "found no such line"},
      {"e(other1).", "open\ngoal forall X (e(X))\nanswer true", "expected an answer that follows"},
      {"p(X) :- exists Y (Y != X).", "open\ngoal p(other1)\ncall p(other1)", "found no such line"},
      // A constant outside the universe.
      {"#universe a. p(X).",
       "finite\ngoal p(X)\nanswer X = a\nanswer X = b\ncall p(_)\ncall p(b)\nderived p(a)\nderived "
       "p(b)",
       "5: "},
      {"#universe a. p(X).",
       "finite\ngoal exists X (X != a, p(X))\nanswer true\ncall p(_)\ncall p(b)\nderived "
       "p(a)\nderived p(b)",
       "6: "},
      {"#universe a. p(X).", "finite\ngoal p(b)\nanswer true\ncall p(b)\nderived p(b)", "3: "},
      // An inconsistent derivation, with the updates that would show it left out.
      {"p :- +e, q. q :- -e.", "open\ngoal not p\ncall p\ncall q\nderived q\nderived p",
       "expected `derived p, +e`, which the rule at p:1 yields; found only other updates, as in "
       "`derived p`"},
      {"e(a).", "open", "expected `goal`; found `end`"},
  };
  for (const auto& [program, rest, reason] : forgeries) {
    const std::string certificate =
        std::string("udl-certificate answers 1\nuniverse ") + rest + "\nend\n";
    EXPECT_THAT(verdict_on(program, certificate), HasSubstr(reason)) << certificate;
  }
}

// The checker gives the goal a predicate of its own, whose answers must all be in the claim.
TEST(VerifyAnswers, TakesNoAnswerOfTheGoalAsADerivedLine) {
  for (int number = 0; number < 20; ++number) {
    const std::string hidden = "derived added" + std::to_string(number) + "(a)\n";
    EXPECT_THAT(verdict_on("e(a).", "udl-certificate answers 1\nuniverse open\ngoal e(X)\n" +
                                        hidden + "end\n"),
                HasSubstr("4: expected an intensional predicate that the goal depends on"));
  }
}

TEST(CertifyAnswers, ProvesEachKindOfAdmissibleGoal) {
  const std::string ladder = repeated(200, [](int at) {
    const std::string from = std::to_string(at);
    const std::string to = std::to_string(at + 1);
    return "e(" + from + ", " + to + ", l). e(" + from + ", " + to + ", r).";
  });
  const std::string walks = ladder + "w(0). w(Y) :- +used(X, S), w(X), e(X, Y, S).";
  const std::vector<std::array<std::string, 2>> cases{
      {"p(X) :- +e(X), not f(X). f(a).", "p(b)"},
      {"same(X, X). p(X) :- same(X, Y), +e(Y).", "p(\"a, \\\"b\\\"\\n\")"},
      {"n(a). n(b). e(a, a). e(b, a). own(X) :- n(X), forall Z (X = Z ; not e(X, Z)).", "own(X)"},
      {"e(a). q(X) :- not e(X). p :- exists X, Y (X != Y, q(X), q(Y)).", "p"},
      {"e(a, b). f(c, d). n(a). n(b). n(c).", "n(X), exists Z (e(X, Z) ; f(X, Z))"},
      {"p(a). p(b). p(X) :- e(X). e(c).", "p(X), not e(X), _Y = X"},
      {"#universe a, b. p(X) :- +e(Y), X != Y.", "p(X)"},
      {walks, "not w(200)"},
      {walks, "(w(200))"},
      {"p0. " + repeated(static_cast<int>(scaled(3000)),
                         [](int at) {
                           return "p" + std::to_string(at + 1) + " :- not p" + std::to_string(at) +
                                  ".";
                         }),
       "p" + std::to_string(scaled(3000))},
  };
  for (const auto& [program, goal] : cases) {
    EXPECT_EQ(verdict_on(program, certified(program, goal)), "valid") << goal;
  }
}

// Listing each instance would take 10^12 steps.
TEST(CertifyAnswers, NeedsOneValueForAnUnusedVariable) {
  const std::string facts =
      "k(X) :- h(X)." + repeated(10, [](int at) {
        return "h(" + std::to_string(at) + "). e(a, " + std::to_string(at) + ").";
      });
  for (const std::string_view item : {"h(_)", "k(_)", "e(a, V@), k(V@), V@ != 3"}) {
    const std::string body = repeated(12, [&](int at) {
      return std::regex_replace(std::string(item), std::regex("@"), std::to_string(at)) + ",";
    });
    for (const char* const last : {"true.", "h(W), h(Z), W = Z, W != Z."}) {
      const std::string program = facts + "p :- " + body + last;
      EXPECT_EQ(verdict_on(program, certified(program, "p")), "valid") << program;
    }
  }
}

// The engine could bind X by the test, or call q with nothing bound. The checker can do neither.
TEST(CertifyAnswers, ListsTheCallsThatSafetyNeeds) {
  const std::vector<std::array<const char*, 2>> cases{
      {"e(a, b). n(a). n(c). r(X) :- n(X). p(X) :- exists Z (e(X, Z)), r(X).", "p(X)"},
      {"e(a, b). r(X, Y) :- not e(X, X), e(_, Y). q(X) :- r(X, Y).", "forall X (q(X))"},
      {"w(other1). q(X) :- not e(X). e(a).", "exists X (q(X))"},
  };
  for (const auto& [program, goal] : cases) {
    EXPECT_EQ(verdict_on(program, certified(program, goal)), "valid") << goal;
  }
}

TEST(CertifyAnswers, CoversOnlyWhatTheGoalDemands) {
  const std::string program =
      "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), e(Y, Z). e(a, b). e(b, c). e(x, y).";
  EXPECT_THAT(certified(program, "t(b, Y)"),
              testing::EndsWith("answer Y = c\ncall t(b, _)\nderived t(b, c)\nend\n"));
}

TEST(CertifyAnswers, RefusesAGoalThatIsNotAdmissible) {
  EXPECT_THAT(error_text([] { certified("e(a).", "not e(X)"); }),
              testing::AllOf(HasSubstr("not admissible"), HasSubstr("nothing binds X")));
}

TEST(CertifyAnswers, ClaimsWhatItIsGiven) {
  Store store;
  const Program program = parse_program(store, "e(a). f(b). ?- e(X). ?- f(X).");
  AnswersCertificate certificate(store, program);
  certificate.add(program.goals[0], answers(store, program, program.goals[1]));
  EXPECT_TRUE(verify_answers(store, program, {"cert", certificate.text()}).claims.empty());
}

}  // namespace
}  // namespace udl::test
