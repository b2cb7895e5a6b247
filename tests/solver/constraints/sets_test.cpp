// Sets, a background constraint and first-match lists, text in and text out.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <string>
#include <tuple>

#include "tests/support/patterns.hpp"
#include "tests/support/rule_sets.hpp"
#include "tests/support/scale.hpp"
#include "udl/props/export.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/compile.hpp"
#include "udl/solver/constraints.hpp"
#include "udl/solver/fixpoint.hpp"

namespace udl {
namespace {

std::string negated(const char* formula, const char* given, Disjuncts kind = Disjuncts::Minimal) {
  Store store;
  const Background background(store, given);
  return to_string(store, background.neg(background.parse(formula), kind));
}

std::string counted_solutions(const std::string& formula, const std::string& given) {
  Store store;
  const Background background(store, given);
  return background.solutions(background.parse(formula));
}

auto throws_input_error(const char* words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

TEST(Sets, TheResultUsesWhatIsGiven) {
  EXPECT_EQ(negated("Proto = tcp, Port < 1024", "Proto in {tcp, udp}, Port in 0..65535"),
            "Port in 1024..65535 ; Proto = udp");
  EXPECT_EQ(negated("P = tcp ; P = udp", "P in {tcp, udp}"), "false");
  EXPECT_EQ(negated("P = a", "P in {a, b, c, d}"), "P != a");
  EXPECT_EQ(negated("X = a", "X = Y, Y != a"), "true");
  EXPECT_EQ(negated("X = a", "X in {}"), "false");
  EXPECT_EQ(negated("X in {a, 1..5} ; X in 6..9", "true"), "X not in {1..9, a}");
  EXPECT_EQ(negated("X = a, Y = b", "true", Disjuncts::Disjoint), "X != a ; X = a, Y != b");
}

TEST(Sets, OrderIsPartOfADomain) {
  EXPECT_EQ(negated("X <= 3", "X in 0..9"), "X in 4..9");
  EXPECT_EQ(negated("3 < X", "X in 0..9, X >= 2"), "X in 2..3");
  EXPECT_EQ(negated("X > 3", "X = Y, (Y = 2 ; Y = 5)"), "X != 5");
  const char* const all = "X in -9223372036854775808..9223372036854775807";
  EXPECT_EQ(negated("X < -9223372036854775808 ; X > 9223372036854775807", all), "true");
  EXPECT_EQ(negated("X < 9223372036854775807", all), "X = 9223372036854775807");
}

TEST(Sets, OtherOrderSaysWhatIsMissing) {
  for (const char* given : {"true", "X in {a, 1}", "X < 9", "Y in 0..9", "X in {01}"}) {
    EXPECT_THAT([&] { negated("X < 3", given); }, throws_input_error("give it a domain")) << given;
  }
  for (const auto& [formula, words] : {std::pair("X < Y", "a variable with an integer"),
                                       {"X <-3", "a space"},
                                       {"X < a", "must be an integer"},
                                       {"exists X (X < 3)", "the quantified X"},
                                       {"X + 1 < 3", "no arithmetic"}}) {
    const char* const text = formula;
    EXPECT_THAT([&] { negated(text, "X in 0..9, Y in 0..9"); }, throws_input_error(words));
  }
}

TEST(Sets, CountsAreExactPastSixtyFourBits) {
  const std::string all = " in -9223372036854775808..9223372036854775807";
  EXPECT_EQ(counted_solutions("true", "X" + all), "18446744073709551616");
  // 2^64 (2^64 - 1)
  EXPECT_EQ(counted_solutions("X != Y", "X" + all + ", Y" + all),
            "340282366920938463444927863358058659840");
  EXPECT_THAT([] { counted_solutions("Y != a", "X in 0..9"); },
              throws_input_error("give Y a domain"));
}

TEST(Sets, ManyDifferentVariablesAreCountedAndSolved) {
  std::string different = "true";
  for (std::size_t i = 1; i < 12; ++i) {
    different += ", " + test::spelled_out(i, fmt::format("X{{0}} != X{}", i), ", ");
  }
  EXPECT_EQ(counted_solutions(different, test::spelled_out(12, "X{0} in 1..12", ", ")),
            "479001600");
  Store store;
  const Background too_few(store, test::spelled_out(12, "X{0} in 1..11", ", "));
  EXPECT_FALSE(too_few.witness(too_few.parse(different)));
}

TEST(Sets, CompRefusesThem) {
  Store store;
  const std::array answers{Answer{parse_constraint(store, "X in 1..3")}};
  EXPECT_THAT([&] { comp(store, std::array{store.variable("X")}, answers); },
              throws_input_error("X in 1..3"));
}

TEST(Sets, ABuiltProgramWithOneIsRefused) {
  Store store;
  Program program = parse_program(store, "e(1). p(X) :- e(X). ?- p(X).");
  program.rules[0].body.test = parse_formula(store, "X not in 1..3");
  const auto is_refused = throws_input_error("`in` is for constraints");
  EXPECT_THAT([&] { fix(store, program); }, is_refused);
  EXPECT_THAT([&] { compile(store, program); }, is_refused);
  EXPECT_THAT([&] { props::reference(store, program, program.goals[0]); }, is_refused);
  EXPECT_THAT([&] { props::export_program(store, program, "clingo"); }, is_refused);
}

TEST(RuleSets, EveryFormOfANegationHasTheOtherSolutions) {
  Store store;
  test::RuleSets rules(store, 1);
  for (const auto& [given, rule] : {std::pair(rules.attributes(), &test::RuleSets::policy_rule),
                                    {rules.packets(), &test::RuleSets::packet_rule}}) {
    const Background background(store, given);
    const Term formula = rules.any_of(test::scaled(60), rule);
    for (const Disjuncts kind : {Disjuncts::Minimal, Disjuncts::Disjoint}) {
      const Term result = background.neg(formula, kind);
      EXPECT_FALSE(background.witness(store.conjunction({formula, result})));
      EXPECT_EQ(background.solutions(result), background.solutions(store.negation(formula)));
    }
  }
}

TEST(RuleSets, PastALimitDisjointIsSuggested) {
  Store store;
  test::RuleSets rules(store, 1);
  const Background background(store, rules.attributes(), {}, {.max_size = 1000});
  const Term policy = rules.any_of(100, &test::RuleSets::policy_rule);
  EXPECT_THAT([&] { std::ignore = background.neg(policy); },
              testing::ThrowsMessage<LimitReached>(testing::HasSubstr("--disjoint")));
}

TEST(FirstMatch, IsTheNestedFormula) {
  Store store;
  test::RuleSets rules(store, 2);
  const Background packets(store, rules.packets());
  for (const std::size_t length : {0, 1, 2, 7, 100}) {
    const std::vector<MatchRule> list = rules.packet_list(length);
    Term nested = falsity;
    for (auto rule = list.rbegin(); rule != list.rend(); ++rule) {
      nested = rule->accepts ? store.disjunction({rule->condition, nested})
                             : store.conjunction({store.negation(rule->condition), nested});
    }
    const Term built = first_match(store, list);
    EXPECT_EQ(packets.solutions(store.conjunction({built, store.negation(nested)})), "0");
    EXPECT_EQ(packets.solutions(built), packets.solutions(nested));
  }
}

TEST(FirstMatch, TenThousandRulesAreNotTooDeep) {
  // Rule i matches the numbers up to i, so it decides i alone.
  Store store;
  std::vector<MatchRule> list;
  for (std::int64_t i = 0; i < 10'000; ++i) {
    list.push_back({store.in(store.variable("X"), store.range(0, i)), i % 4 == 0});
  }
  const Background numbers(store, "X in 0..99999");
  const Term accepted = first_match(store, list);
  EXPECT_EQ(numbers.solutions(accepted), "2500");
  EXPECT_EQ(numbers.solutions(numbers.neg(accepted)), "97500");
  EXPECT_TRUE(numbers.witness(store.conjunction({accepted, numbers.parse("X = 9996")})));
  EXPECT_FALSE(numbers.witness(store.conjunction({accepted, numbers.parse("X = 9997")})));
}

}  // namespace
}  // namespace udl
