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
