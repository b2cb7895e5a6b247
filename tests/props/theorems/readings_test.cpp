#include <gtest/gtest.h>

#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/validate.hpp"

namespace udl::props {
namespace {

constexpr std::pair<const char*, const char*> counterexamples[] = {
    {"comp-one-sol", "#universe a, b, c. p(X, Y) :- +q(X, Y), -q(a, b). ?- not p(a, c)."},
    {"negc-conjunction",
     "#universe a. p(X) :- e(X). q(X) :- f(X). r(X) :- e(X), not p(X), not q(X). e(a). ?- r(X)."},
    {"previous-stratum", "#universe a. p :- e. q :- not p. r :- not p, not q. e. ?- r."},
};

Case parsed_case(const char* text) {
  Case made{std::make_shared<Store>()};
  made.program = parse_program(*made.store, text);
  return made;
}

Tally tally_of(const char* theorem, const Case& subject, const char* reading = "") {
  return validate(theorem_named(theorem), *subject.store, subject.program,
                  {.cases = 1, .reading = reading, .own_facts = true});
}

TEST(Readings, EachMisprintBreaksTheorem7) {
  for (const auto& [name, text] : counterexamples) {
    for (const char* theorem : {"7", "7-z3", "7-dnf"}) {
      EXPECT_EQ(tally_of(theorem, parsed_case(text)).passed, 1U) << name << ", " << theorem;
      EXPECT_TRUE(tally_of(theorem, parsed_case(text), name).counterexample)
          << name << ", " << theorem;
    }
  }
  EXPECT_THROW(validate(theorem_named("7"), {.reading = "no-such-reading"}), InputError);
}

TEST(Readings, AProofFailsUnderAMisprintOfTheUnfolding) {
  for (const auto& [name, text] : std::span(counterexamples).subspan(1)) {
    const Case subject = parsed_case(text);
    EXPECT_FALSE(prove_theorem_7(*subject.store, subject.program).distinction) << name;
    EXPECT_TRUE(prove_theorem_7(*subject.store, subject.program, name).distinction) << name;
  }
}

TEST(Readings, RandomCasesFindEachMisprintOnEverySeed) {
  for (const std::string& name : misprints()) {
    for (std::uint64_t seed = 1; seed <= test::scaled(20); ++seed) {
      const Tally tally =
          validate(theorem_named("7"), {.seed = seed, .cases = 1000, .reading = name});
      ASSERT_TRUE(tally.counterexample) << name << ", seed " << seed;
      const Case& shrunk = tally.counterexample->shrunk;
      const std::string text = to_string(*shrunk.store, shrunk.program);
      EXPECT_LE(shrunk.program.rules.size(), 6U) << text;
      EXPECT_LE(facts_of(*shrunk.store, shrunk.program.facts).size(), 4U) << text;
      EXPECT_EQ(tally_of("7", shrunk).passed, 1U) << "not the misprint's fault:\n" << text;
    }
  }
}

}  // namespace
}  // namespace udl::props
