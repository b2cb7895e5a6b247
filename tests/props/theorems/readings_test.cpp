#include <gtest/gtest.h>

#include "props/src/theorems/proof.hpp"
#include "props/src/theorems/validation.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

constexpr std::pair<const char*, const char*> misprints[] = {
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

TEST(Readings, EachMisprintBreaksTheorem7) {
  for (const auto& [name, text] : misprints) {
    for (const char* theorem : {"7", "7-z3", "7-dnf"}) {
      const Property& property = property_named(theorem);
      EXPECT_FALSE(fault_of(property, parsed_case(text), {})) << name << ", " << theorem;
      EXPECT_TRUE(fault_of(property, parsed_case(text), {.reading = reading_named(name)}))
          << name << ", " << theorem;
    }
  }
  EXPECT_THROW(reading_named("no-such-reading"), InputError);
}

TEST(Readings, AProofFailsUnderAMisprintOfTheUnfolding) {
  for (const auto& [name, text] : std::span(misprints).subspan(1)) {
    const Case subject = parsed_case(text);
    EXPECT_FALSE(prove_theorem_7(*subject.store, subject.program).distinction) << name;
    EXPECT_TRUE(prove_theorem_7(*subject.store, subject.program, reading_named(name)).distinction)
        << name;
  }
}

TEST(Readings, RandomCasesFindEachMisprintOnEverySeed) {
  const Property& property = property_named("7");
  for (const std::string& name : reading_names()) {
    for (std::uint64_t seed = 1; seed <= test::scaled(20); ++seed) {
      const Tally tally =
          validate(property, {.seed = seed, .cases = 5000, .reading = reading_named(name)});
      ASSERT_TRUE(tally.counterexample) << name << ", seed " << seed;
      const Case& shrunk = tally.counterexample->shrunk;
      const std::string text = to_string(*shrunk.store, shrunk.program);
      EXPECT_LE(shrunk.program.rules.size(), 6U) << text;
      EXPECT_LE(facts_of(*shrunk.store, shrunk.program.facts).size(), 4U) << text;
      EXPECT_FALSE(fault_of(property, shrunk, {})) << "not the misprint's fault:\n" << text;
    }
  }
}

}  // namespace
}  // namespace udl::props
