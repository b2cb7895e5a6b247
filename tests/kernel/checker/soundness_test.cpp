// Z3 judges the table itself, so a rule cannot be added without being judged.
#include <gtest/gtest.h>

#include <algorithm>

#include "kernel/internal/checker/instance.hpp"
#include "kernel/src/checker/rule_language.hpp"
#include "tests/kernel/checker/schema.hpp"

namespace udl::checker::language {
namespace {

using test::Soundness;

template <auto Left, auto Right, auto... Conditions>
constexpr bool compiles = requires { rule("", Left, Right, Conditions...); };

static_assert(compiles<(P && Q), P>);
static_assert(!compiles<P, (P && Q)>);
static_assert(!compiles<exists(X, P), exists(Y, substitute(P, X, Y))>);
static_assert(!compiles<P, any(F, P&& F)>);
static_assert(!compiles<exists(X, P), P, not_free(X, Q)>);

bool is_refuted(const RewriteRule& judged) {
  return std::ranges::any_of(test::settings_for(judged), [&](const test::Setting& setting) {
    return judge(judged, setting) == Soundness::Refuted;
  });
}

TEST(RuleSoundness, Z3ProvesEveryRuleInEachUniverseWhereItApplies) {
  for (const RewriteRule& judged : rules()) {
    const auto settings = test::settings_for(judged);
    EXPECT_FALSE(settings.empty()) << judged.name;
    for (const test::Setting& setting : settings) {
      EXPECT_EQ(judge(judged, setting), Soundness::Proved)
          << judged.name << " with " << to_string(setting);
    }
  }
}

TEST(RuleSoundness, EveryRuleIsRefutedWithoutAnyOneOfItsConditions) {
  for (const RewriteRule& sound : rules()) {
    for (std::size_t dropped = 0; dropped < sound.conditions.size(); ++dropped) {
      RewriteRule careless = sound;
      careless.conditions.erase(careless.conditions.begin() + dropped);
      EXPECT_TRUE(is_refuted(careless))
          << sound.name << " without: " << to_string(sound.conditions[dropped]);
    }
  }
}

TEST(RuleSoundness, UnsoundRulesAreRefuted) {
  for (const RewriteRule& unsound : {
           rule("half of De Morgan", !all(F, F), all(F, !F)).lower(),
           rule("no dual", !exists(X, P), exists(X, !P)).lower(),
           rule("exists into and", exists(X, all(F, F)), all(F, exists(X, F))).lower(),
           rule("mixed swap", forall(X, exists(Y, P)), exists(Y, forall(X, P))).lower(),
           rule("assume under or", any(F, F) && P, any(F, F) && given(P, F)).lower(),
           rule("substitute under or", equal(X, T) || P, equal(X, T) || substitute(P, X, T))
               .lower(),
           rule("wrong with one constant", exists(X, !equal(X, T)), True, not_free(X, T)).lower(),
           rule("union for and", in(T, A) && in(T, B), in(T, A | B)).lower(),
           rule("the other difference", in(T, A) && !in(T, B), in(T, B - A)).lower(),
           rule("the opposite fact", in(T, A) && P, in(T, A) && decided_by(P, !in(T, A))).lower(),
           rule("spare on the wrong side", exists(X, in(X, A) && all(C, !equal(X, C))), True,
                not_free(X, C), spare_non_member(C, A))
               .lower(),
       }) {
    EXPECT_TRUE(is_refuted(unsound)) << unsound.name;
  }
}

}  // namespace
}  // namespace udl::checker::language
