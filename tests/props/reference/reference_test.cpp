#include "udl/props/reference.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

/// `status: answer | answer`
std::string meaning(const std::string& text, const Limits& limits = {}) {
  Store store;
  const Program program = parse_program(store, text);
  const Goal& goal = program.goals.front();
  const Expected expected = reference(store, program, goal, limits);
  return fmt::format("{}: {}", to_string(expected.status),
                     fmt::join(lines_of(store, expected.answers, goal.variables), " | "));
}

TEST(Reference, FollowsTheGroundMeaning) {
  const std::pair<const char*, const char*> rows[] = {
      {"e(a, b). e(b, c). t(X, Y) :- e(X, Y). t(X, Y) :- t(X, Z), t(Z, Y). ?- t(a, Y).",
       "commit: Y = b | Y = c"},
      {"?- e(X).", "commit: "},
      // A derivation with inconsistent updates is dropped, and so its negation holds.
      {"e(a). e(b). p(X) :- e(X), +q(X), -q(a). ?- p(X).", "commit: X = b, +q(b), -q(a)"},
      {"e(a). e(b). p(X) :- e(X), +q(X), -q(a). ?- e(X), not p(X).", "commit: X = a"},
      // The updates around a test play no part in it, and it brings none.
      {"p :- +q. ?- -q, not p.", "commit: "},
      {"p :- +q. ?- -q, (p ; false).", "commit: -q"},
      // Rules read the old state.
      {"?- +e(a), not e(a).", "commit: +e(a)"},
      // One update set within another is still another answer.
      {"p :- +q. p :- +q, +r. ?- p.", "commit: +q | +q, +r"},
      {"p(a) :- +q. p(b) :- -q. ?- p(X).", "conflict: X = a, +q | X = b, -q"},
      {"e(a, b). f(a). f(b). ?- f(X), not e(X, _).", "commit: X = b"},
      {"e(a, a). e(b, a). f(a). f(b). ?- f(X), forall Z (X = Z ; not e(X, Z)).", "commit: X = a"},
      {"f(a). g(b). ?- f(X), exists X (g(X)).", "commit: X = a"},
      {"#universe a, b. ?- +q(X).", "commit: X = a, +q(a) | X = b, +q(b)"},
      {"#universe a, b. ?- X != Y, Y != Z, X != Z.", "commit: "},
  };
  for (const auto& [text, expected] : rows) {
    EXPECT_EQ(meaning(text), expected) << text;
  }
}

TEST(Reference, PlaysTheOpenUniverseWithFreshConstants) {
  const std::pair<const char*, const char*> rows[] = {
      {"e(a). ?- not e(X).", R"(commit: X = "fresh#0" | X = "fresh#1")"},
      {R"(e("fresh#0"). ?- not e(X).)", R"(commit: X = "fresh#1" | X = "fresh#2")"},
      {"p(X) :- +q(X). ?- p(a).", "commit: +q(a)"},
      {"p :- +q(X). ?- p.", R"(non-ground: +q("fresh#0") | +q("fresh#1"))"},
      {"p :- X != Y, Y != Z, X != Z, W != X, W != Y, W != Z. ?- p.", "commit: true"},
      {"?- forall X, Y, Z (exists W (W != X, W != Y, W != Z)).", "commit: true"},
      // Z needs a value besides the two that the updates of this answer take.
      {"p(Z) :- +q(X), X != Z. r(Z) :- -q(X), X != Z. ?- p(_Z), r(_Z).",
       R"(non-ground: +q("fresh#0"), -q("fresh#1") | +q("fresh#1"), -q("fresh#0"))"},
  };
  for (const auto& [text, expected] : rows) {
    EXPECT_EQ(meaning(text), expected) << text;
  }
}

TEST(Reference, RefusesWhatItCannotAnswer) {
  EXPECT_THROW(meaning("p :- not q. q :- r. r :- p. ?- p."), InputError);
  EXPECT_THROW(meaning("#universe a, b, c. ?- not p(W, X, Y, Z).", {.max_rows = 50}), LimitReached);
}

TEST(Reference, JoinsRatherThanEnumerates) {
  std::string text = "p(V, Z) :- e(V, W), e(Y, Z), e(X, Y), e(W, X). ?- p(0, Z).";
  for (int node = 0; node < 500; ++node) {
    text += fmt::format(" e({}, {}).", node, node + 1);
  }
  EXPECT_EQ(meaning(text, {.max_rows = 5000}), "commit: Z = 4");
}

}  // namespace
}  // namespace udl::props
