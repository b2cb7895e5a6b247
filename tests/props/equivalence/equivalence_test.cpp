#include "udl/props/equivalence.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <bit>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/cases.hpp"

namespace udl::props {
namespace {

/// `same`, or the goal and how many facts tell the programs apart.
std::string compared(const std::string& universe, const std::string& left, const std::string& right,
                     const Limits& limits = {}) {
  Store store;
  const Program first = parse_program(store, "#universe " + universe + ". " + left);
  const Program second = parse_program(store, "#universe " + universe + ". " + right);
  const auto found = compare(store, first, second, {first.goals, false, limits}).distinction;
  return found ? fmt::format("{} on {}", to_string(store, found->goal), found->database.size())
               : "same";
}

TEST(Equivalence, ComparesAnswersAndUpdates) {
  const std::string edge = "t(X, Y) :- e(X, Y). ";
  const std::string closure = edge + "t(X, Y) :- e(X, Z), t(Z, Y).";
  const std::string two_steps = edge + "t(X, Y) :- e(X, Z), e(Z, Y).";
  const struct {
    std::string universe, left, right, verdict;
  } rows[] = {
      {"a, b, c, d", closure, edge + "t(X, Y) :- t(X, Z), t(Z, Y).", "same"},
      {"a, b", closure, two_steps, "same"},
      {"a, b, c", closure, two_steps, "t(A, B) on 3"},
      {"a, b", "p(X) :- f(X), not e(X, _).", "p(X) :- f(X), forall Y (not e(X, Y)).", "same"},
      {"a, b", "p(X) :- e(X), +f(X).", "p(X) :- e(X), -f(X).", "p(A) on 1"},
      {"a", "p :- +f. p :- +f, +g.", "p :- +f.", "p on 0"},
      {"a, b", "p(X) :- e(X), +f(X), -f(a).", "p(b) :- e(b), +f(b), -f(a).", "same"},
      {"a", "q :- e, +f, -f. p :- not q.", "p :- true, not false.  p :- e.", "same"},
      // Facts of an extensional predicate belong to one database, and are replaced.
      {"a, b", "p(X) :- e(X). e(a).", "p(X) :- e(X). e(b).", "same"},
      // But they define a predicate that the other program has rules for.
      {"a, b", "p(X) :- X = a. ?- p(X).", "p(a).", "same"},
      {"a, b", "p(X) :- e(X). ?- p(X).", "q :- e(a).", "p(X) on 1"},
      {"a, b", "p(X) :- e(X). ?- p(a).", "p(a) :- e(a).", "same"},
  };
  for (const auto& row : rows) {
    EXPECT_EQ(compared(row.universe, row.left, row.right), row.verdict)
        << row.left << " / " << row.right;
  }
}

TEST(Equivalence, RefusesWhatItCannotCompare) {
  EXPECT_THROW(compared("a", "p :- e(X).", "p :- e(X, Y)."), InputError);
  EXPECT_THROW(
      compared("a, b, c", "p(X, Y, Z) :- e(X, Y, Z).", "p(X, Y, Z) :- f.", {.max_size = 10}),
      LimitReached);
  Store store;
  const Program open = parse_program(store, "p :- e. ?- p.");
  EXPECT_THROW(compare(store, open, open, {open.goals}), InputError);
}

/// Every fact of the case's extensional predicates, over its one or two constants.
std::vector<Term> every_fact(const Case& subject) {
  const std::span<const Symbol> constants = subject.program.universe.constants();
  std::vector<Term> facts;
  for (const auto& [name, predicate] : predicates_of(*subject.store, subject.program)) {
    for (unsigned row = 0; !predicate.intensional && row < 1U << predicate.arity; ++row) {
      std::vector<Term> arguments;
      for (std::size_t place = 0; place < predicate.arity; ++place) {
        arguments.push_back(
            as_constant((row >> place & 1U) == 0 ? constants.front() : constants.back()));
      }
      facts.push_back(subject.store->atom(name, arguments));
    }
  }
  sort_unique(*subject.store, facts);
  return facts;
}

/// The size of the smallest database that tells the programs apart, by trying them all.
std::optional<std::size_t> fewest_by_trying(const Case& subject, Program other,
                                            const std::vector<Term>& facts) {
  Store& store = *subject.store;
  Program program = subject.program;
  std::optional<std::size_t> fewest;
  for (unsigned chosen = 0; chosen < 1U << facts.size(); ++chosen) {
    program.facts.clear();
    for (std::size_t index = 0; index < facts.size(); ++index) {
      if ((chosen >> index & 1U) != 0) {
        add_fact(store, program.facts, facts[index]);
      }
    }
    other.facts = program.facts;
    if (reference(store, program, subject.goal()).answers !=
        reference(store, other, subject.goal()).answers) {
      fewest = std::min<std::size_t>(fewest.value_or(facts.size()), std::popcount(chosen));
    }
  }
  return fewest;
}

TEST(Equivalence, AgreesWithTryingEveryDatabase) {
  std::size_t same = 0;
  std::size_t different = 0;
  for (std::uint64_t index = 0; same + different < test::scaled(60) || same == 0 || different == 0;
       ++index) {
    const Case subject = generate_case({.constants = 2, .universes = Universes::Finite}, 11, index);
    const std::vector<Term> facts = every_fact(subject);
    if (facts.size() > 6) {
      continue;
    }
    Program other = subject.program;
    other.rules.back().body.test = index % 2 == 0 ? truth : falsity;
    const auto found =
        compare(*subject.store, subject.program, other, {subject.program.goals}).distinction;
    EXPECT_EQ(found ? std::optional(found->database.size()) : std::nullopt,
              fewest_by_trying(subject, other, facts))
        << to_string(*subject.store, subject.program);
    ++(found ? different : same);
  }
}

TEST(Equivalence, SaysWhatItLeftOut) {
  Store store;
  const Program left = parse_program(
      store, "#input f \"f.csv\". ok(X) :- e(X), f(X). e(a). ?- ok(a). ?- ok(X), not okk(X).");
  const Program right = parse_program(store, "ok(X) :- f(X), e(X). e(b).");
  const Comparison comparison = compare(store, left, right, {{left.goals[1]}, true});
  EXPECT_FALSE(comparison.distinction);
  EXPECT_EQ(to_string(store, comparison.universe), "a, b");
  const std::vector<std::string> parts{"defines or reads okk", "for f is left out",
                                       "for e is left out", "ok(a) is left out"};
  ASSERT_EQ(comparison.warnings.size(), parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    EXPECT_NE(comparison.warnings[i].message.find(parts[i]), std::string::npos) << parts[i];
  }
  const Program bare = parse_program(store, "#universe a. ok(X) :- e(X).");
  EXPECT_TRUE(compare(store, bare, bare).warnings.empty());
}

}  // namespace
}  // namespace udl::props
