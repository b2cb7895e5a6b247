// What explanations say, and that they stay small and quick where the derivations are not.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "solver/src/explanation/graph.hpp"
#include "tests/solver/explanation/judge.hpp"
#include "tests/support/scale.hpp"
#include "tests/support/text.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::test {
namespace {

using std::to_string;

struct Explained {
  Explained(std::string_view text, std::string_view goal_text, const Options& options = {},
            ExplainOptions extent = {})
      : program(parse_program(store, text, "p")),
        goal(parse_goal(store, goal_text)),
        found(explanation::graph_of(store, program, goal, options, extent)) {}

  [[nodiscard]] Explanation wrapped() const {
    return {store, std::make_shared<const explanation::Graph>(found)};
  }
  [[nodiscard]] std::string text() const { return wrapped().text(); }

  Store store;
  Program program;
  Goal goal;
  explanation::Graph found;
};

TEST(Explanation, SaysWhy) {
  const std::vector<std::array<const char*, 3>> cases{
      // The shortest derivation is inconsistent, so a longer one is shown.
      {"p :- +e, q.\nq :- r.\nq :- s.\nr :- -e.\ns :- t.\nt :- +f.", "p",
       "true  with +e, +f\n  p  % by p:1\n    +e\n    q  % by p:3\n      s  % by p:5\n"},
      {"p :- q, r.\nq :- s.\nr :- s.\ns :- e.\ne.", "p",
       "      [1] s  % by p:4\n        e  % fact\n    r  % by p:3\n      s  % see [1]\n"},
      {"p(a).\np(X) :- e(X).", "p(a)", "true\n  p(a)  % fact\n"},
      {"p(a).\np(X) :- e(X).", "p(b)", "p(b)  % no such fact, and no rule yields it\n"},
      {"p(X) :- +e(X), not f(X).", "p(a)", "  p(a)  % by p:1\n    +e(a)\n    not f(a)  % holds\n"},
      {"p(a) :- e. p(X) :- f(X).", "p(b)", "  p:1:1: p(a) :- e.\n    its head does not match\n"},
      {"p(X, Y) :- e(X, Y).\ne(a, b).", "p(Z, Z)", "e(X, Y) holds only for X = a, Y = b\n"},
      {"p :- q.\nq :- p.", "p",
       "[1] p  % fails\n  p:1: p :- q.\n    q  % fails\n      p:2: q :- p.\n        p  % see "
       "[1]\n"},
      {"p :- e(X), f(X).\ne(b). e(a).", "p",
       "e(X) holds for 2 values of X, but f(X) for none of them; take X = a\n      f(a)  % no such "
       "fact\n"},
      {"p :- not e(_).\ne(a).", "p", "    e(a)  % fact\n"},
      {"p :- (e ; f).", "p",
       "(e ; f)  % false\n      e  % no such fact\n      f  % no such fact\n"},
      {"p :- forall X (e(X)).\ne(a).", "p",
       "% false for X = other1\n      e(other1)  % no such fact\n"},
      {"q(X).", "not q(X)", "not q(X) holds for no value of X; take X = other1\n"},
      {"p :- +e(X), q(X).\nq(X) :- -e(X), n(X).\nn(a). n(b).", "p",
       "its updates would conflict whatever the values; here on e(a)\n      p  % by p:1\n        "
       "+e(a)  % at fault\n"},
      {"p(X) :- +e(X), -e(a).", "p(a)", "its updates would conflict on e(a)\n"},
      {"p(X) :- +e(X), -e(a).", "not p(a)", "true\n  not p(a)  % holds\n"},
      {"p(a) :- +e.\np(b) :- -e.", "p(X)",
       "X = a asks for +e\n  p(a)  % by p:1\n    +e  % at fault\n\nX = b asks for -e\n  p(b)  % by "
       "p:2\n"},
      // The first answer that seems to delete e has no consistent derivation.
      {"p(a) :- -e, +f, -f.\np(b) :- -e.\np(c) :- +e.", "p(X)", "X = b asks for -e\n"},
      {"p :- q.\nq :- +e(X), X != a.", "p",
       "the update +e(X) has no single value in p:2\n\nthe goal asks for +e(other1)\n"},
      // Unnamed constants that are chosen apart do not clash, and those that are shared do.
      {"p :- +e(X).\nq :- -e(X).\nr :- p, q.", "not r",
       "+e(other1)\n    q  % by p:2\n      -e(other2)\n"},
      {"p(X) :- +e(X).\nq(X) :- -e(X).\nr :- p(X), q(X).", "r", "its updates would conflict"},
      {"e(other1).", "not e(X)", "X != other1  such as X = other2\n"},
      // An unnamed constant is none of the program's, whether or not the goal needs it.
      {"w(other1). u(a). p(X) :- not u(X), +w(X).", "p(X)", "asks for +w(other2)\n"},
      {"z :- v(other1, other2).\ne(a).", "not e(X)", "X != a  such as X = other3\n"},
      // These three need three unnamed constants, though no rule has more than one variable.
      {"p :- +e(X), +f(X).\nq :- -e(X), +g(X).\ns :- -f(X), -g(X).\nr :- p, q, s.\nt :- (r).", "t",
       "  t  % by p:5\n    r  % holds\n"},
      {"p :- forall X, Y (not (e(X, Y) ; f(X, Y))).\nf(a, b).", "p", "false for X = a, Y = b\n"},
      // What is folded is shown in its rule.
      {"p(X) :- e(X, Y), q(Y, Z), e(X, W).\nq(b, c) :- +f.\ne(a, b).", "p(a)",
       "  p(a)  % by p:1\n    e(a, b)  % fact\n    q(b, c)  % by p:2\n      +f\n    e(a, b)"},
      {"#universe a, b.\ne(a).", "not e(X)", "X = b\n  not e(b)  % holds\n"},
  };
  for (const auto& [program, goal, excerpt] : cases) {
    Explained explained(program, goal);
    EXPECT_THAT(explained.text(), testing::HasSubstr(excerpt)) << explained.text();
    Tally tally;
    explained.program.goals = {explained.goal};  // The reference takes its constants from there.
    judge_explanation(explained.store, explained.program, explained.goal, explained.found, tally);
  }
}

TEST(Explanation, GoesAsFarAsItIsAsked) {
  const std::string program = "p :- q.\nq :- r.\nr :- s.\nn(a). n(b). n(c).";
  EXPECT_THAT(Explained(program, "p", {}, {.depth = 1}).text(),
              testing::EndsWith("    q  % fails; explain it to see why\n"));
  EXPECT_THAT(
      Explained(program, "n(X)", {}, {.answers = 1}).text(),
      testing::EndsWith(
          "X = a\n  n(a)  % fact\n\n2 answers not shown; put in constants to explain one\n"));
}

TEST(Explanation, OfADeepDerivationIsLinear) {
  const int depth = static_cast<int>(scaled(30'000));
  const std::string chain = repeated(
      depth, [](int at) { return "e(" + to_string(at) + ", " + to_string(at + 1) + ")."; });
  const std::string rules = "r(0). r(Y) :- +seen(Y), r(X), e(X, Y). s(x). s(Y) :- s(X), e(X, Y).";
  const Explained holds(rules + chain, "r(" + to_string(depth) + ")");
  EXPECT_EQ(holds.found.derived.at(0).updates.size(), depth);
  EXPECT_LT(holds.text().size(), 200 * depth);
  EXPECT_LT(holds.wrapped().dot().size(), 400 * depth);
  const Explained fails(rules + chain, "s(" + to_string(depth) + ")", {}, {.depth = SIZE_MAX});
  EXPECT_GT(fails.found.failures.size(), depth);
  EXPECT_LT(fails.text().size(), 400 * depth);
}

TEST(Explanation, ShowsWhatIsSharedOnce) {
  const Explained doubling("p0 :- +e. " + repeated(100,
                                                   [](int at) {
                                                     const std::string below = "p" + to_string(at);
                                                     return "p" + to_string(at + 1) + " :- " +
                                                            below + ", q" + below + ". q" + below +
                                                            " :- " + below + ".";
                                                   }),
                           "p100");
  EXPECT_EQ(doubling.found.inferences.size(), 202);
  EXPECT_LT(std::ranges::count(doubling.text(), '\n'), 600);
}

TEST(Explanation, ListsNoUpdateSets) {
  const std::string ladder =
      "w(0). w(Y) :- +used(X, S), w(X), e(X, Y, S). side(l). side(r)." + repeated(300, [](int at) {
        return "e(" + to_string(at) + ", " + to_string(at + 1) + ", l). e(" + to_string(at) + ", " +
               to_string(at + 1) + ", r).";
      });
  const Options few{.limits = {.max_rows = 1'000'000}};
  EXPECT_EQ(Explained(ladder, "w(300)", few).found.derived.at(0).updates.size(), 300);
  EXPECT_THAT(Explained(ladder, "w(300), -used(7, l)", few).text(),
              testing::HasSubstr("+used(7, r)"));
  EXPECT_EQ(Explained(ladder, "w(300), -used(7, l), -used(7, r)", few).found.failed_goal->cause,
            explanation::Cause::Conflict);
  EXPECT_EQ(Explained(ladder, "w(300), -used(7, S), side(S)", few).found.derived.size(), 2);
}

TEST(Explanation, RulesOutManyClashesInFewRounds) {
  const std::string program =
      "p(X) :- +e(X), n(X). q(X) :- -e(X), n(X). r :- p(X), q(X). r :- s. s :- t. t :- u. u :- "
      "+f." +
      repeated(static_cast<int>(scaled(3000)), [](int at) { return "n(" + to_string(at) + ")."; });
  EXPECT_THAT(Explained(program, "r").text(), testing::HasSubstr("true  with +f\n"));
}

TEST(Explanation, NeedsOneValueForAnUnusedVariable) {
  const std::string facts =
      "k(X) :- h(X)." + repeated(10, [](int at) { return "h(" + to_string(at) + ")."; });
  const auto rule = [](int pairs) {
    return "p :- " + repeated(pairs, [](int) { return std::string("h(_), k(_),"); });
  };
  EXPECT_EQ(Explained(facts + rule(6) + "true.", "p").found.inferences.size(), 4);
  const Explained fails(facts + rule(6) + "none(_).", "p");
  EXPECT_EQ(fails.found.failures.at(0).rules.at(0).solutions, 1'000'000'000'000);
  EXPECT_THAT(Explained(facts + rule(10) + "none(_).", "p").text(),
              testing::HasSubstr("holds for at least 18446744073709551615 values"));
}

TEST(Explanation, OutlivesItsProgram) {
  Store store;
  const Explanation found =
      explain(store, parse_program(store, "p :- +e.", "p"), parse_goal(store, "p"));
  EXPECT_FALSE(found.abort());
  EXPECT_THAT(found.text(), testing::EndsWith("p:1: p :- +e.\n"));
  EXPECT_THAT(found.json(), testing::HasSubstr(R"({"text": "p :- +e.", "file": "p", "line": 1)"));
}

TEST(Explanation, StopsAtTheLimit) {
  const std::string program =
      "p :- not q(X, Y, Z, W). q(X, Y, Z, W) :- e(X, Y, Z, W)." +
      repeated(20, [](int at) { return "e(" + to_string(at) + ", a, a, a)."; });
  EXPECT_THROW(Explained(program, "p", {.limits = {.max_rows = 100'000}}), LimitReached);
}

TEST(Explanation, KeepsTextAsTextInDot) {
  const Explained quoted(R"(p(X) :- e(X). e("\"]; x [label=\\N &amp; <b>\n").)", "p(X)");
  EXPECT_THAT(quoted.wrapped().dot(),
              testing::HasSubstr(
                  R"dot(label="e(\"\\\"]; x [label=\\\\N &amp;amp; <b>\\n\")\nfact\n"];)dot"));
}

}  // namespace
}  // namespace udl::test
