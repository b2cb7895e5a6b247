#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>

#include "kernel/internal/programs.hpp"
#include "props/src/generators/arbitrary.hpp"
#include "props/src/generators/simplifications.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/reference.hpp"

namespace udl::props {
namespace {

Case case_of(const std::string& text) {
  Case made{std::make_shared<Store>()};
  made.program = parse_program(*made.store, text);
  return made;
}

/// Nothing, for a case whose update sets explode once it has lost an atom.
Expected expected_of(const Case& subject) {
  check_well_formed(*subject.store, subject.program, subject.program.goals);
  try {
    return reference(*subject.store, subject.program, subject.goal(), {.max_rows = 20'000});
  } catch (const LimitReached&) {
    return {};
  }
}

TEST(Shrinking, DropsRulesItemsFactsAndConstants) {
  const Case large = case_of(R"(
      #universe "São Paulo", 17, bob.
      p(X, Y) :- e(X, Y), not f(X), X != Y.
      p(X, Y) :- e(X, Z), p(Z, Y), +f(Y), forall Q (Q = X ; not e(Q, Q)).
      q(X) :- p(X, Y), -f(X).
      r(X) :- f(X).
      e("São Paulo", 17). e(17, bob). e(bob, "São Paulo").
      ?- q(A).)");
  const auto conflicts = [](const Case& c) { return expected_of(c).status == Status::Conflict; };
  ASSERT_TRUE(conflicts(large));
  const Case small = shrink(large, conflicts);
  const std::string text = to_string(*small.store, small.program);
  EXPECT_TRUE(conflicts(small)) << text;
  EXPECT_LE(small.program.rules.size(), 3U) << text;
  EXPECT_LE(facts_of(*small.store, small.program.facts).size(), 2U) << text;
  for (const char* gone : {"forall", "not", "São", "17", "bob"}) {
    EXPECT_EQ(text.find(gone), std::string::npos) << text;
  }
}

TEST(Shrinking, FindsOneFactAmongThousands) {
  const Case large = generate_case({.rules = 60, .constants = 100, .facts = 2000}, 1, 0);
  const Term needle = facts_of(*large.store, large.program.facts).at(777);
  std::size_t calls = 0;
  const Case small = shrink(large, [&](const Case& c) {
    ++calls;
    return std::ranges::count(facts_of(*c.store, c.program.facts), needle) != 0;
  });
  EXPECT_TRUE(small.program.rules.empty());
  EXPECT_EQ(facts_of(*small.store, small.program.facts), std::vector{needle});
  EXPECT_LT(calls, 300U);
}

// RapidCheck takes an exception for the end of the list, so one would go unnoticed.
TEST(Shrinking, EverySimplificationGivesAWellFormedCase) {
  std::size_t made = 0;
  for (std::uint64_t index = 0; index < 20; ++index) {
    for (const auto& simplify : generators::simplifications(generate_case({}, 5, index))) {
      if (const std::optional<Case> simpler = simplify()) {
        check_well_formed(*simpler->store, simpler->program, simpler->program.goals);
        ++made;
      }
    }
  }
  EXPECT_GT(made, 500U);
}

TEST(Shrinking, WorksUnderRapidCheck) {
  const auto result = rc::detail::checkTestable(
      [] { return !expected_of(*arbitrary_cases({})).has_inconsistent_derivations; },
      rc::detail::TestMetadata(), rc::detail::TestParams());
  rc::detail::FailureResult failure;
  ASSERT_TRUE(result.match(failure));
  const std::string shown = failure.counterExample.front().second;
  EXPECT_LE(case_of(shown).program.rules.size(), 2U) << shown;
  EXPECT_TRUE(expected_of(case_of(shown)).has_inconsistent_derivations) << shown;
}

}  // namespace
}  // namespace udl::props
