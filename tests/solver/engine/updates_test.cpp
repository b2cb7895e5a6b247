#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/text.hpp"

namespace udl {
namespace {

/// 2^60 walks from s0a, each with an update set of its own.
const std::string ladder =
    "w(s0a). w(Y) :- +seen(Y), w(X), e(X, Y)." + test::repeated(60, [](int at) {
      return fmt::format("e(s{0}a, s{1}a). e(s{0}a, s{1}b). e(s{0}b, s{1}a). e(s{0}b, s{1}b).", at,
                         at + 1);
    });

TEST(Updates, ARunDoesNotListTheSets) {
  EXPECT_THAT(test::outcome_text(ladder, "w(s60a)"),
              testing::AllOf(testing::HasSubstr("+seen(s59b)"), testing::HasSubstr("+seen(s60a)"),
                             testing::Not(testing::HasSubstr("+seen(s60b)"))));
  EXPECT_THROW(test::answers_text(ladder, "w(s60a)", {.limits = {.max_size = 10'000}}),
               LimitReached);
}

TEST(Updates, OnlyFactsInConflictAreCarried) {
  EXPECT_THAT(test::outcome_text(ladder, "w(s60a), -seen(s30a)"),
              testing::AllOf(testing::HasSubstr("+seen(s30b)"), testing::HasSubstr("-seen(s30a)"),
                             testing::Not(testing::HasSubstr("+seen(s30a)"))));
  EXPECT_EQ(test::outcome_text(ladder, "w(s60a), -seen(s30a), -seen(s30b)"), "none");
}

// Each step undoes the one before, so of two million walks only those of one step are consistent.
TEST(Updates, ARunDoesNotFollowInconsistentDerivationsFar) {
  const std::string program =
      "w(0, 0, 0). w(1, 0, 0) :- +on(a). w(2, 0, 0) :- +on(b). w(3, 0, 0) :- -on(b)."
      "w(X, Y, Z) :- +lock, v(A, Y, Z), n(X)."
      "v(Y, Z, X) :- -lock, w(X, Y, Z)." +
      test::repeated(130, [](int at) { return fmt::format("n({}).", at); });
  const Options options{.limits = {.max_rows = 100'000}};
  EXPECT_EQ(test::outcome_text(program, "w(X, _Y, _Z), X != 3", options),
            "X = 0 | X = 1 | X = 2; +on(a), +on(b)");
  EXPECT_EQ(test::outcome_text(program, "w(X, _Y, _Z)", options), "conflict on(b)");
}

TEST(Updates, ATestDoesNotListTheSets) {
  EXPECT_EQ(test::answers_text(ladder, "(w(s60a)), not w(s0b)"), "true");
  EXPECT_EQ(test::answers_text(ladder + "p(X) :- w(s60a), X != a.", "not p(X)"), "X = a");
}

/// 10^12 walks from 0, each making these updates at every node `X` on its way.
std::string walks_making(const std::string& updates) {
  return "fin(61). fin(X) :- " + updates + ", e(X, Y), fin(Y)." + test::repeated(61, [](int at) {
           return fmt::format("e({0}, {1}). e({0}, {2}).", at, at + 1, at + 2);
         });
}

TEST(Updates, ThatCannotUnifyAreNotListedUnderATest) {
  const Options options{.limits = {.max_size = 10'000, .max_rows = 10'000}};
  for (const char* const updates :
       {"-st(X, todo), +st(X, done)", "-st(X, S), +st(X, T), S = todo, T = done",
        "-st(X, X, X), +st(X, a, b)", "-st(X, X), +st(X, Y), X != Y",
        "-st(X, done), +st(X, Y), Y != done", "-st(X, todo), +st(X, done), +st(none, todo)"}) {
    const std::string program = walks_making(updates);
    EXPECT_EQ(test::answers_text(program, "not fin(0)", options), "none") << updates;
    EXPECT_EQ(test::outcome_text(program, "(fin(0) ; e(a, b))", options), "true") << updates;
    EXPECT_EQ(test::answers_text(program + "p(X) :- fin(0), X != a.", "not p(X)", options), "X = a")
        << updates;
  }
}

const std::string moves =
    "move(X, From, To) :- -st(X, From), +st(X, To)."
    "mark(X, S) :- +st(X, S). unmark(X, S) :- -st(X, S)."
    "change(X, From, To) :- unmark(X, From), mark(X, To).";

TEST(Updates, ThatThePassedConstantsKeepApartAreNotListedUnderATest) {
  const Options options{.limits = {.max_size = 10'000, .max_rows = 10'000}};
  for (const char* const calls : {"move(X, todo, done)", "unmark(X, todo), mark(X, done)",
                                  "change(X, todo, done), change(X, new, seen)"}) {
    EXPECT_EQ(test::answers_text(moves + walks_making(calls), "not fin(0)", options), "none")
        << calls;
  }
  const std::string walk = moves + walks_making("true") +
                           "walk(61, A, B) :- move(61, A, B)."
                           "walk(X, A, B) :- walk(Y, A, B), e(X, Y), move(X, A, B).";
  EXPECT_EQ(test::answers_text(walk, "not walk(0, todo, done)", options), "none");
}

TEST(Updates, ThatAnyCallMakesClashStillDecideATest) {
  const std::string program =
      moves +
      "s(a). s(b). turn(A, B, C) :- move(x, A, B). turn(A, B, C) :- turn(C, A, B), move(y, A, B).";
  EXPECT_EQ(test::answers_text(program, "(move(x, a, b)), not move(x, b, b)"), "true");
  EXPECT_EQ(test::answers_text(program, "s(S), (change(x, a, b)), not change(x, a, S)"), "S = a");
  EXPECT_EQ(test::answers_text(program + "p :- move(x, a, b), move(x, b, c).", "not p"), "true");
  // The recursion passes on constants that the first call keeps apart.
  EXPECT_EQ(test::answers_text(program, "turn(a, b, a)"), "true with +st(x, b), -st(x, a)");
  EXPECT_EQ(test::outcome_text(program, "turn(a, b, a)"), "true; +st(x, b), -st(x, a)");
}

TEST(Updates, OutsideATestDoNotMakeThoseInItClash) {
  const std::string program = walks_making("-st(X, todo), +st(X, done)");
  EXPECT_EQ(test::outcome_text(program, "(fin(0)), e(0, X), +st(X, todo), -st(X, done)",
                               {.limits = {.max_rows = 10'000}}),
            "X = 1 | X = 2; +st(1, todo), +st(2, todo), -st(1, done), -st(2, done)");
}

TEST(Updates, ThatUnifyStillDecideATest) {
  const std::string program = walks_making("-st(X, todo), +st(X, done), +st(7, todo)");
  EXPECT_EQ(test::answers_text(program, "e(6, X), not fin(X)"), "X = 7");
  EXPECT_EQ(test::answers_text(program + "both :- fin(60), -st(60, done).", "not both"), "true");
}

TEST(Updates, ComeOnlyFromInstancesThatSupportAnAnswer) {
  const char* const program = "p(X) :- +log(X), e(X). e(a). e(b). f(b).";
  EXPECT_EQ(test::outcome_text(program, "p(X), not f(X)"), "X = a; +log(a)");
  EXPECT_EQ(test::outcome_text(program, "p(X), -log(b)"), "X = a; +log(a), -log(b)");
}

TEST(Updates, OfAtomsInATestNeedNotAgreeWithAnything) {
  const char* const program = "on :- +s. off :- -s. both :- on, off.";
  EXPECT_EQ(test::answers_text(program, "(on, off), -s"), "true with -s");
  EXPECT_EQ(test::answers_text(program, "not both"), "true");
  EXPECT_EQ(test::answers_text(program, "(both ; false)"), "none");
}

TEST(Updates, InfinitelyManyAnswersAreALimitUnlessOnlyTested) {
  const char* const program = "p(X) :- +q(X). p(X) :- +q(X), p(Y).";
  EXPECT_THAT([&] { test::answers_text(program, "p(a)"); },
              testing::Throws<LimitReached>(
                  testing::Property(&LimitReached::limit, Limit::InfiniteAnswers)));
  EXPECT_EQ(test::answers_text(program, "not p(X)"), "none");
  EXPECT_EQ(test::answers_text(program, "X = a"), "X = a");
}

}  // namespace
}  // namespace udl
