// For each rule, a certificate that is accepted and the ways of spoiling it that must be rejected.
// The certificates are put together here, without the library's writer or `instantiate`.
#include "kernel/internal/checker/rules.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <map>
#include <sstream>

#include "kernel/internal/terms.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::checker {
namespace {

using testing::HasSubstr;

struct Instance {
  std::string rule;
  /// As in a certificate, with each formula and each set in braces.
  std::string bindings;
  std::string left;
  std::string right;
  std::string universe = "open";
};

// clang-format off
const std::vector<Instance> true_instances{
    {"double-negation", "P: {p}", "not not p", "p"},
    {"not-true", "", "not true", "false"},
    {"not-false", "", "not false", "true"},
    {"not-and", "F: {p} {q} {X = a}", "not (p, q, X = a)", "not p ; not q ; X != a"},
    {"not-or", "F: {p} {not q}", "not (p ; not q)", "not p, not not q"},
    {"not-exists", "P: {e(X)} X: X", "not exists X (e(X))", "forall X (not e(X))"},
    {"not-forall", "P: {e(X)} X: X", "not forall X (e(X))", "exists X (not e(X))"},
    {"and-false", "P: {p, q}", "p, false, q", "false"},
    {"or-true", "P: {p}", "p ; true", "true"},
    {"and-complement", "P: {p} Q: {q}", "p, q, not p", "false"},
    {"or-complement", "P: {p} Q: {false}", "p ; not p", "true"},
    {"and-absorb", "P: {p} F: {q} {r}", "p, (p ; q), (p ; r)", "p"},
    {"or-absorb", "P: {p, q} F: {r}", "p, q ; p, q, r", "p, q"},
    {"and-distribute", "P: {p} F: {q} {r}", "p, (q ; r)", "p, q ; p, r"},
    {"or-distribute", "P: {p} F: {q} {r}", "p ; q, r", "(p ; q), (p ; r)"},
    {"case-split", "P: {p} Q: {X = a}", "X = a, p ; X != a, p", "p"},
    {"assume", "P: {p, r ; q, s ; not p} F: {p} {not q}", "p, not q, (p, r ; q, s ; not p)", "p, not q, r"},
    {"reflexivity", "T: X", "X = X", "true"},
    {"distinct-constants", "S: a T: b", "a = b", "false"},
    {"distinct-values", "T: X C: a b D: c d", "(X = a ; X = b), X != c, X != d", "X = a ; X = b"},
    {"substitute", "P: {e(X), forall X (f(X))} X: X T: a", "X = a, e(X), forall X (f(X))", "X = a, e(a), forall X (f(X))"},
    {"exists-vacuous", "P: {forall X (e(X))} X: X", "exists X (forall X (e(X)))", "forall X (e(X))"},
    {"forall-vacuous", "P: {e(Y)} X: X", "forall X (e(Y))", "e(Y)"},
    {"exists-one-point", "P: {e(X)} X: X T: Y", "exists X (X = Y, e(X))", "e(Y)"},
    {"forall-one-point", "P: {e(X)} X: X T: a", "forall X (X != a ; e(X))", "e(a)"},
    {"exists-rename", "P: {e(X)} X: X Y: Y", "exists Y (e(Y))", "exists X (e(X))"},
    {"forall-rename", "P: {e(X)} X: X Y: Y", "forall Y (e(Y))", "forall X (e(X))"},
    {"exists-swap", "P: {g(X, Y)} X: X Y: Y", "exists X, Y (g(X, Y))", "exists Y, X (g(X, Y))"},
    {"forall-swap", "P: {g(X, Y)} X: X Y: Y", "forall X, Y (g(X, Y))", "forall Y, X (g(X, Y))"},
    {"exists-out-of-and", "P: {e(X)} Q: {q} X: X", "exists X (e(X)), q", "exists X (e(X), q)"},
    {"exists-out-of-or", "P: {e(X)} Q: {q} X: X", "exists X (e(X)) ; q", "exists X (e(X) ; q)"},
    {"forall-out-of-and", "P: {e(X)} Q: {q} X: X", "forall X (e(X)), q", "forall X (e(X), q)"},
    {"forall-out-of-or", "P: {e(X)} Q: {q} X: X", "forall X (e(X)) ; q", "forall X (e(X) ; q)"},
    {"exists-into-or", "X: X F: {e(X)} {f(X)}", "exists X (e(X) ; f(X))", "exists X (e(X)) ; exists X (f(X))"},
    {"forall-into-and", "X: X F: {e(X)} {f(X)}", "forall X (e(X), f(X))", "forall X (e(X)), forall X (f(X))"},
    {"spare-value", "X: X C: a Y", "exists X (X != a, X != Y)", "true"},
    {"spare-value", "X: X C: a Y", "exists X (X != a, X != Y)", "true", "finite a, b, k"},
    {"whole-universe", "T: X C: a k", "X = a ; X = k", "true", "finite a, k"},
    {"member", "S: 9223372036854775807 A: {{a, 0..9223372036854775807}}", "9223372036854775807 in {a, 0..9223372036854775807}", "true"},
    {"non-member", "S: 07 A: {{0..9}}", "07 in 0..9", "false"},
    {"in-list", "T: X C: a 1 2", "X in {a, 1..2}", "X = a ; X = 1 ; X = 2"},
    {"in-list", "T: X C:", "X in {}", "false"},
    {"in-union", "T: X A: {{-9223372036854775808..-1}} B: {{a, 0..9223372036854775807}}", "X in -9223372036854775808..-1 ; X in {a, 0..9223372036854775807}", "X in {a, -9223372036854775808..9223372036854775807}"},
    {"in-intersection", "T: X A: {{a, b, 1..5}} B: {{b, 5..9}}", "X in {a, b, 1..5}, X in {b, 5..9}", "X in {b, 5}"},
    {"in-difference", "T: X A: {{a, -9223372036854775808..9223372036854775807}} B: {{a, -9223372036854775808, 0, 9223372036854775807}}", "X in {a, -9223372036854775808..9223372036854775807}, X not in {a, -9223372036854775808, 0, 9223372036854775807}", "X in {-9223372036854775807..-1, 1..9223372036854775806}"},
    {"assume-in", "P: {X in 0..9, p ; X = 6 ; X in 5..6 ; Y = 6 ; X not in 6..9, q} T: X A: {{1..5}}", "X in 1..5, (X in 0..9, p ; X = 6 ; X in 5..6 ; Y = 6 ; X not in 6..9, q)", "X in 1..5, (p ; X in 5..6 ; Y = 6 ; q)"},
    {"assume-not-in", "P: {X in 2..3 ; X != 5, p ; X in 5..6} T: X A: {{1..5}}", "X not in 1..5, (X in 2..3 ; X != 5, p ; X in 5..6)", "X not in 1..5, (p ; X in 5..6)"},
    {"spare-member", "X: X A: {{a, 1..2}} C: Y Z", "exists X (X in {a, 1..2}, X != Y, X != Z)", "true"},
    {"spare-member", "X: X A: {{-9223372036854775808..9223372036854775807}} C: Y", "exists X (X in -9223372036854775808..9223372036854775807, X != Y)", "true"},
    {"spare-member", "X: X A: {{0..99}} C: Y", "exists X (X in 0..99, X != Y)", "true", "finite 1, 2, k"},
    {"spare-non-member", "X: X A: {{-9223372036854775808..9223372036854775807}} C: Y", "exists X (X not in -9223372036854775808..9223372036854775807, X != Y)", "true"},
    {"spare-non-member", "X: X A: {{0..99}} C: Y", "exists X (X not in 0..99, X != Y)", "true", "finite 1, a, k"},
};

// Each has the shape of its rule, and is false.
const std::vector<Instance> false_instances{
    {"distinct-constants", "S: a T: a", "a = a", "false"},
    {"distinct-constants", "S: X T: a", "X = a", "false"},
    {"distinct-values", "T: X C: a b D: b", "(X = a ; X = b), X != b", "X = a ; X = b"},
    {"distinct-values", "T: X C: a Y D: b", "(X = a ; X = Y), X != b", "X = a ; X = Y"},
    {"distinct-values", "T: X C: a b D: Y", "(X = a ; X = b), X != Y", "X = a ; X = b"},
    {"assume", "P: {forall X (e(X))} F: {e(X)}", "e(X), forall X (e(X))", "e(X), forall X (true)"},
    {"substitute", "P: {exists Y (g(X, Y))} X: X T: Y", "X = Y, exists Y (g(X, Y))", "X = Y, exists Y (g(Y, Y))"},
    {"substitute", "P: {forall X (e(X))} X: X T: a", "X = a, forall X (e(X))", "X = a, forall X (e(a))"},
    {"exists-vacuous", "P: {e(X)} X: X", "exists X (e(X))", "e(X)"},
    {"forall-vacuous", "P: {e(X)} X: X", "forall X (e(X))", "e(X)"},
    {"exists-one-point", "P: {e(X)} X: X T: X", "exists X (X = X, e(X))", "e(X)"},
    {"exists-one-point", "P: {forall Y (X = Y)} X: X T: Y", "exists X (X = Y, forall Y (X = Y))", "forall Y (Y = Y)"},
    {"forall-one-point", "P: {e(X)} X: X T: X", "forall X (X != X ; e(X))", "e(X)"},
    {"forall-one-point", "P: {forall Y (X = Y)} X: X T: Y", "forall X (X != Y ; forall Y (X = Y))", "forall Y (Y = Y)"},
    {"exists-rename", "P: {g(X, Y)} X: X Y: Y", "exists Y (g(Y, Y))", "exists X (g(X, Y))"},
    {"exists-rename", "P: {forall Y (g(X, Y))} X: X Y: Y", "exists Y (forall Y (g(Y, Y)))", "exists X (forall Y (g(X, Y)))"},
    {"forall-rename", "P: {g(X, Y)} X: X Y: Y", "forall Y (g(Y, Y))", "forall X (g(X, Y))"},
    {"forall-rename", "P: {exists Y (g(X, Y))} X: X Y: Y", "forall Y (exists Y (g(Y, Y)))", "forall X (exists Y (g(X, Y)))"},
    {"exists-out-of-and", "P: {e(X)} Q: {f(X)} X: X", "exists X (e(X)), f(X)", "exists X (e(X), f(X))"},
    {"exists-out-of-or", "P: {e(X)} Q: {f(X)} X: X", "exists X (e(X)) ; f(X)", "exists X (e(X) ; f(X))"},
    {"forall-out-of-and", "P: {e(X)} Q: {f(X)} X: X", "forall X (e(X)), f(X)", "forall X (e(X), f(X))"},
    {"forall-out-of-or", "P: {e(X)} Q: {f(X)} X: X", "forall X (e(X)) ; f(X)", "forall X (e(X) ; f(X))"},
    {"spare-value", "X: X C: X", "exists X (X != X)", "true"},
    {"spare-value", "X: X C: a Y", "exists X (X != a, X != Y)", "true", "finite a, k"},
    {"whole-universe", "T: X C: a k", "X = a ; X = k", "true"},
    {"whole-universe", "T: X C: a k", "X = a ; X = k", "true", "finite a, b, k"},
    {"whole-universe", "T: X C: Y k", "X = Y ; X = k", "true", "finite a, k"},
    {"member", "S: 07 A: {{0..9}}", "07 in 0..9", "true"},
    {"member", "S: X A: {{0..9}}", "X in 0..9", "true"},
    {"non-member", "S: 9 A: {{0..9}}", "9 in 0..9", "false"},
    {"non-member", "S: X A: {{0..9}}", "X in 0..9", "false"},
    {"in-list", "T: X C: 1 3", "X in {1, 3}", "X = 1 ; X = 2 ; X = 3"},
    {"in-union", "T: X A: {{1..2}} B: {{4..5}}", "X in 1..2 ; X in 4..5", "X in 1..5"},
    {"in-intersection", "T: X A: {{1..5}} B: {{5..9}}", "X in 1..5, X in 5..9", "X in {}"},
    {"in-difference", "T: X A: {{1..9}} B: {{5..9}}", "X in 1..9, X not in 5..9", "X in 1..5"},
    {"assume-in", "P: {forall X (X in 0..9)} T: X A: {{1..5}}", "X in 1..5, forall X (X in 0..9)", "X in 1..5, forall X (true)"},
    {"assume-in", "P: {X in {1..2, 4..5}} T: X A: {{1..5}}", "X in 1..5, X in {1..2, 4..5}", "X in 1..5"},
    {"assume-in", "P: {X != Y} T: X A: {{1..5}}", "X in 1..5, X != Y", "X in 1..5"},
    {"assume-not-in", "P: {X in 0..9223372036854775807} T: X A: {{-9223372036854775808..-1}}", "X not in -9223372036854775808..-1, X in 0..9223372036854775807", "X not in -9223372036854775808..-1"},
    {"spare-member", "X: X A: {{1..9}} C: X", "exists X (X in 1..9, X != X)", "true"},
    {"spare-member", "X: X A: {{a, 1}} C: Y Z", "exists X (X in {a, 1}, X != Y, X != Z)", "true"},
    {"spare-member", "X: X A: {{}} C:", "exists X (X in {})", "true"},
    {"spare-member", "X: X A: {{0..99}} C: Y", "exists X (X in 0..99, X != Y)", "true", "finite 1, a, k"},
    {"spare-non-member", "X: X A: {{1..9}} C: X", "exists X (X not in 1..9, X != X)", "true"},
    {"spare-non-member", "X: X A: {{0..99}} C: Y", "exists X (X not in 0..99, X != Y)", "true", "finite 1, 2, k"},
};
// clang-format on

/// The left formula stands in two places, and the rule rewrites the one under `not`.
class Handwritten {
 public:
  explicit Handwritten(const Instance& instance)
      : claim_left(fmt::format("z(k), not ({0}), forall W ({0})", instance.left)),
        claim_right(fmt::format("z(k), not ({}), forall W ({})", instance.right, instance.left)),
        universe(instance.universe),
        steps{fmt::format("@1 {{{}}} {{{}}} {} {}", instance.left, instance.right, instance.rule,
                          instance.bindings),
              fmt::format("@2 {{not ({})}} {{not ({})}} not @1", instance.left, instance.right),
              fmt::format("@3 {{forall W ({})}} {{forall W ({})}} forall W @1", instance.left,
                          instance.right),
              fmt::format("@4 {{{}}} {{{}}} and {{z(k)}} @2 {{forall W ({})}}", claim_left,
                          claim_right, instance.left)} {}

  [[nodiscard]] std::string text() {
    numbers_.clear();
    text_ = fmt::format("udl-certificate equivalence {}\nuniverse {}\nleft {}\nright {}\n",
                        claim_left.find(" in ") == std::string::npos ? 1 : 2, universe, claim_left,
                        claim_right);
    for (std::string step : steps) {
      for (auto open = step.find('{'); open != std::string::npos; open = step.find('{')) {
        std::size_t length = 1;
        for (int depth = 1; depth > 0; ++length) {
          depth += (step[open + length] == '{' ? 1 : 0) - (step[open + length] == '}' ? 1 : 0);
        }
        step.replace(open, length, word(parsed(step.substr(open + 1, length - 2))));
      }
      text_ += step + "\n";
    }
    return text_ + "end\n";
  }

  std::string claim_left;
  std::string claim_right;
  std::string universe;
  std::vector<std::string> steps;

 private:
  Term parsed(const std::string& text) {
    return text.starts_with('{') ? store_.children(parse_formula(store_, "X in " + text))[1]
                                 : parse_formula(store_, text);
  }

  std::string word(Term term) {
    if (store_.kind(term) == Kind::Range) {
      return word(store_.children(term)[0]) + ".." + word(store_.children(term)[1]);
    }
    if (is_leaf(term)) {
      return to_string(store_, term);
    }
    if (!numbers_.contains(term)) {
      const std::map<Kind, std::string> heads{
          {Kind::Atom, "atom"},     {Kind::Equal, "equal"}, {Kind::Not, "not"},
          {Kind::And, "and"},       {Kind::Or, "or"},       {Kind::Exists, "exists"},
          {Kind::Forall, "forall"}, {Kind::In, "in"},       {Kind::Set, "set"}};
      std::string line = heads.at(store_.kind(term));
      if (store_.kind(term) == Kind::Atom) {
        line += " " + std::string(store_.text(store_.predicate(term)));
      }
      for (const Term child : store_.children(term)) {
        line += " " + word(child);
      }
      const std::string name = "#" + std::to_string(numbers_.size() + 1);
      text_ += name + " " + line + "\n";
      numbers_[term] = name;
    }
    return numbers_[term];
  }

  Store store_;
  std::map<Term, std::string> numbers_;
  std::string text_;
};

std::string fault_in(const std::string& text) {
  Store store;
  const Verdict verdict = verify(store, {"cert", text});
  return verdict.claim ? "accepted" : verdict.reason.message;
}

class EachRule : public testing::TestWithParam<std::size_t> {
 protected:
  Instance instance = true_instances[GetParam()];
  Handwritten certificate{instance};
};

INSTANTIATE_TEST_SUITE_P(Table, EachRule, testing::Range<std::size_t>(0, true_instances.size()),
                         [](const auto& named) {
                           std::string name = true_instances[named.param].rule;
                           std::ranges::replace(name, '-', '_');
                           return name + "_" + std::to_string(named.param);
                         });

TEST_P(EachRule, IsAcceptedWithItsClaim) {
  Store store;
  const Verdict verdict = verify(store, {"cert", certificate.text()});
  ASSERT_TRUE(verdict.claim) << to_string(verdict.reason);
  EXPECT_EQ(verdict.claim->left, parse_formula(store, certificate.claim_left));
  EXPECT_EQ(verdict.claim->right, parse_formula(store, certificate.claim_right));
  EXPECT_EQ(verdict.claim->universe.is_finite(), instance.universe != "open");
}

TEST_P(EachRule, WrongRule) {
  for (const RewriteRule& other : rules()) {
    if (other.name != instance.rule) {
      Instance renamed = instance;
      renamed.rule = other.name;
      EXPECT_THAT(fault_in(Handwritten(renamed).text()),
                  HasSubstr("step @1 (" + renamed.rule + ")"));
    }
  }
}

TEST_P(EachRule, WrongPlace) {
  certificate.steps[3] =
      fmt::format("@4 {{{}}} {{{}}} and {{z(k)}} {{not ({})}} @3", certificate.claim_left,
                  certificate.claim_right, instance.left);
  EXPECT_EQ(fault_in(certificate.text()), "step @4 (and): it does not give the right formula");
}

TEST_P(EachRule, WrongUniverse) {
  certificate.universe = "finite a, b, c, d, 1, 2";
  EXPECT_THAT(fault_in(certificate.text()), HasSubstr("a constant is outside the universe"));
}

TEST_P(EachRule, MissingStep) {
  for (std::size_t missing = 0; missing < certificate.steps.size(); ++missing) {
    Handwritten shorter(instance);
    shorter.steps.erase(shorter.steps.begin() + missing);
    EXPECT_THAT(fault_in(shorter.text()),
                HasSubstr(missing == 3 ? "is not the claim" : "expected `@"));
  }
  certificate.steps[0] = fmt::format("@1 {{{}}} {{{}}} chain", instance.left, instance.right);
  EXPECT_EQ(fault_in(certificate.text()), "step @1 (chain): it does not give the right formula");
}

TEST_P(EachRule, AnotherConclusion) {
  certificate.claim_right += ", other";
  EXPECT_EQ(fault_in(certificate.text()), "the last step is not the claim");
  instance.right = "other";
  EXPECT_EQ(fault_in(Handwritten(instance).text()),
            "step @1 (" + instance.rule + "): it does not give the right formula");
}

TEST_P(EachRule, CutOff) {
  const std::string whole = certificate.text();
  const std::size_t stride = std::max<std::size_t>(1, 10 / test::scaled(10));
  for (std::size_t length = 0; length + 1 < whole.size(); length += stride) {
    EXPECT_NE(fault_in(whole.substr(0, length)), "accepted") << length;
  }
}

TEST(RuleSteps, CapturesAndFailedConditionsAreRejected) {
  for (const Instance& instance : false_instances) {
    EXPECT_THAT(fault_in(Handwritten(instance).text()),
                testing::AllOf(testing::StartsWith("step @1 (" + instance.rule + ")"),
                               testing::ContainsRegex("only if|would capture|not give the right")))
        << instance.left;
  }
}

bool substitutes(const Pattern& pattern) {
  return pattern.shape == Shape::Substitute || pattern.shape == Shape::Given ||
         pattern.shape == Shape::Decided || std::ranges::any_of(pattern.parts, substitutes);
}

TEST(RuleSteps, EveryRuleHasItsCases) {
  for (const RewriteRule& rule : rules()) {
    const auto cases_in = [&](const std::vector<Instance>& instances) {
      return static_cast<std::size_t>(std::ranges::count(instances, rule.name, &Instance::rule));
    };
    const bool can_capture = substitutes(rule.left) || substitutes(rule.right);
    EXPECT_GE(cases_in(true_instances), 1U) << rule.name;
    EXPECT_GE(cases_in(false_instances), rule.conditions.size() + (can_capture ? 1 : 0))
        << rule.name;
  }
}

}  // namespace
}  // namespace udl::checker
