// Text in, text out, for each strategy. Every derivation is also put before the checker.
#include "rewrite/internal/strategies.hpp"

#include <gtest/gtest.h>

#include "rewrite/src/certificate_writer.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::rewrite {
namespace {

struct Example {
  std::string before;
  std::string after;
  std::string universe{};
};

void expect_rewrites(Strategy strategy, const std::vector<Example>& examples) {
  for (const auto& [before, after, constants] : examples) {
    SCOPED_TRACE(before);
    Store store;
    const Limits limits;
    const Universe universe = constants.empty() ? Universe() : parse_universe(store, constants);
    const Term formula = parse_formula(store, before);
    Rewriter plain(store, universe, limits);
    EXPECT_EQ(to_string(store, strategy(plain, formula).result), after);

    Proof proof;
    Rewriter proving(store, universe, limits, &proof);
    const Derivation derivation = strategy(proving, formula);
    const Verdict verdict =
        verify(store, {"cert", write_certificate(store, {formula, derivation.result, universe},
                                                 proof, derivation)});
    ASSERT_TRUE(verdict.claim) << to_string(verdict.reason);
    EXPECT_EQ(verdict.claim->left, formula);
    EXPECT_EQ(to_string(store, verdict.claim->right), after);
  }
}

TEST(Strategies, NegationNormalForm) {
  expect_rewrites(negation_normal_form,
                  {
                      {"not not not p", "not p"},
                      {"not true ; not false, p", "p"},
                      {"not (X != a ; p)", "X = a, not p"},
                      {"not (p, exists X (q(X)))", "not p ; forall X (not q(X))"},
                      {"not forall X (not exists Y (e(X, Y)))", "exists X, Y (e(X, Y))"},
                  });
}

TEST(Strategies, Simplify) {
  expect_rewrites(simplify, {
                                {"a = b ; forall X (p), Y = Y", "p"},
                                {"a != b", "true"},
                                {"p, q, not p", "false"},
                                {"exists X (X = a ; X != a)", "true"},
                                {"X = a, X = b", "X = a, X = b"},
                            });
}

TEST(Strategies, SubstituteEquals) {
  expect_rewrites(substitute_equals, {
                                         {"X = Y, Y = a, p(X)", "X = a, Y = a, p(a)"},
                                         {"X = Z, Y = Z", "X = Y, X = Z"},
                                         {"X = a, X = b", "false"},
                                         {"X = a, X != b", "X = a"},
                                         {"X = Y, p(X), not p(Y)", "false"},
                                     });
}

TEST(Strategies, EliminateQuantifiers) {
  expect_rewrites(eliminate_quantifiers,
                  {
                      {"exists Z (Z != X, Z != Y)", "true"},
                      {"exists Z (Z != X, Z != Y)", "true", "a, b, c"},
                      {"exists Z (Z != X, Z != Y)", "X != a, Y != a ; X != b, Y != b", "a, b"},
                      {"exists X (X != a)", "false", "a"},
                      {"forall X (X = a ; X = b)", "false"},
                      {"forall X (X = a ; X = b)", "true", "a, b"},
                      {"forall X (X != a ; p(X))", "p(a)"},
                      {"exists X (X != a, p(Y))", "p(Y)"},
                      {"exists X, Y (X = a, e(X, Y))", "exists Y (e(a, Y))"},
                      {"exists X (X = a, p(X) ; X = b, q(X))", "p(a) ; q(b)"},
                      {"exists X (X = Y, forall Y (e(X, Y)))", "forall Y1 (e(Y, Y1))"},
                      {"exists X ((X = a ; p), (X = b ; q))", "p ; q ; p, q"},
                      {"exists X (X != a, p(X))", "exists X (X != a, p(X))"},
                  });
}

TEST(Strategies, PrenexForm) {
  expect_rewrites(prenex_form,
                  {
                      {"p(Y), forall X (q(X))", "forall X (p(Y), q(X))"},
                      {"p(X), forall X (q(X))", "forall X1 (p(X), q(X1))"},
                      {"p(X, X1), forall X (q(X))", "forall X2 (p(X, X1), q(X2))"},
                      {"forall X (p(X)), forall X (q(X))", "forall X (p(X), q(X))"},
                      {"exists X (p(X)), exists X (q(X))", "exists X, X1 (p(X), q(X1))"},
                      {"forall X (p(X)) ; exists Y (q(Y))", "exists Y forall X (p(X) ; q(Y))"},
                  });
}

TEST(Strategies, DisjunctiveForm) {
  expect_rewrites(disjunctive_form,
                  {
                      {"p, (q ; not p)", "p, q"},
                      {"(p ; q), (r ; s)", "p, r ; p, s ; q, r ; q, s"},
                      {"(p ; q), (p ; r)", "p ; q, r"},
                      {"forall X (p(X), (q ; r))", "forall X (p(X), q ; p(X), r)"},
                      {"X = a ; X != b", "X != b"},
                      {"X = a, Y = a ; X = Y", "X = Y"},
                      {"X = a, p(X) ; p(X)", "p(X)"},
                      {"p(X), not p(Y) ; X != Y", "X != Y"},
                      {"X != a, X != b ; p", "p ; X != a, X != b"},
                      {"X != a, X != b ; p", "p", "a, b"},
                      {"X != Y, Y != Z, X != Z", "false", "a, b"},
                      {"p(a), p(b), not p(X)", "false", "a, b"},
                      {"p(a), p(b) ; p(X)", "p(X)", "a, b"},
                      {"X = a ; X != b", "X = a", "a, b"},
                      {"p(X), not p(Y)", "false", "a"},
                  });
}

TEST(Strategies, NormalForm) {
  expect_rewrites(normal_form, {
                                   {"not (X = a, exists Y (f(X, Y), q(X, Y)))",
                                    "forall Y (X != a ; not f(X, Y) ; not q(X, Y))"},
                                   {"not exists Boss (Me != Boss, e(Me, Boss))",
                                    "forall Boss (Boss = Me ; not e(Me, Boss))"},
                                   {"exists X (p ; p, q(X))", "p"},
                                   {"exists X (X != a, (q ; q, p(X)))", "q"},
                                   {"forall X (exists X (p(X)), q)", "exists X (p(X), q)"},
                                   {"not e(X, _)", "forall _1 (not e(X, _1))"},
                                   {"not (X = \"New York\" ; p(\"a\\tb:\"))",
                                    "X != \"New York\", not p(\"a\\tb:\")"},
                                   {"true", "true"},
                               });
}

}  // namespace
}  // namespace udl::rewrite
