#include "udl/kernel/term.hpp"

#include <gtest/gtest.h>

#include <stdexcept>

#include "kernel/internal/substitution.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

TEST(Terms, EqualFormulasHaveEqualIds) {
  Store store;
  const auto parse = [&](const char* text) { return parse_formula(store, text); };
  EXPECT_EQ(parse("p, (q, r), p"), parse("r, q, p"));
  EXPECT_EQ(parse("p ; (q ; false)"), parse("q ; p"));
  EXPECT_EQ(parse("a = X"), parse("X = \"a\""));
  EXPECT_EQ(parse("not X = Y"), parse("Y != X"));
  EXPECT_EQ(parse("true, true"), truth);
  EXPECT_NE(parse("X = 7"), parse("X = 07"));
  EXPECT_NE(parse("p, q"), parse("p ; q"));
}

TEST(Terms, AllStoresAgreeOnTheOrder) {
  Store one;
  Store other;
  EXPECT_EQ(to_string(one, parse_formula(one, "not q(b) ; Y != a ; p(Z), p(a) ; X = c")),
            to_string(other, parse_formula(other, "X = c ; p(a), p(Z) ; Y != a ; not q(b)")));
}

TEST(Terms, ViewsOutliveGrowth) {
  Store store;
  const Term atom = parse_formula(store, "p(X, a)");
  const auto arguments = store.children(atom);
  const std::string_view name = store.text(store.predicate(atom));
  for (int at = 0; at < 50'000; ++at) {
    store.equal(arguments[0], store.constant(std::to_string(at)));
  }
  EXPECT_EQ(to_string(store, arguments), "X, a");
  EXPECT_EQ(name, "p");
}

TEST(Terms, IllFormedOnesAreRefused) {
  Store store;
  const Term formula = parse_formula(store, "p");
  const Term constant = store.constant("a");
  EXPECT_THROW(store.variable("x"), std::invalid_argument);
  EXPECT_THROW(store.atom(store.intern("not"), {}), std::invalid_argument);
  EXPECT_THROW(store.equal(formula, constant), std::invalid_argument);
  EXPECT_THROW(store.negation(constant), std::invalid_argument);
  EXPECT_THROW(store.exists(constant, formula), std::invalid_argument);
  EXPECT_THROW(store.conjunction({formula, parse_updates(store, "+p")[0]}), std::invalid_argument);
}

TEST(Terms, DepthIsLimited) {
  Store store;
  const auto deepen = [&] {
    Term formula = parse_formula(store, "p");
    for (int level = 0; level < 100'000; ++level) {
      formula = store.negation(formula);
    }
  };
  EXPECT_THROW(deepen(), LimitReached);
}

TEST(Terms, FreeVariablesRespectScopes) {
  Store store;
  const Term formula = parse_formula(store, "exists X (p(X, Y), forall Y (q(Y, Z))), r(W)");
  EXPECT_EQ(to_string(store, store.free_variables(formula)), "W, Y, Z");
  EXPECT_FALSE(store.occurs_free(store.variable("X"), formula));
  EXPECT_TRUE(store.occurs_free(store.variable("Y"), formula));
}

TEST(Terms, SharedSubtermsAreVisitedOnce) {
  Store store;
  Term formula = parse_formula(store, "exists Y (p(X, Y))");
  for (int level = 0; level < 100; ++level) {
    formula = store.conjunction({store.negation(formula), store.negation(store.negation(formula))});
  }
  const Term renamed = substitute(store, formula, {{store.variable("X"), store.variable("Z")}});
  EXPECT_EQ(to_string(store, store.free_variables(renamed)), "Z");
  EXPECT_FALSE(store.occurs_free(store.variable("Y"), renamed));
}

std::string with_y_for_x(const char* formula) {
  Store store;
  return to_string(store, substitute(store, parse_formula(store, formula),
                                     {{store.variable("X"), store.variable("Y")}}));
}

TEST(Substitution, NeverCaptures) {
  EXPECT_EQ(with_y_for_x("p(X), exists X (q(X))"), "p(Y), exists X (q(X))");
  EXPECT_EQ(with_y_for_x("exists Y (q(X, Y))"), "exists Y1 (q(Y, Y1))");
  EXPECT_EQ(with_y_for_x("exists Y (q(X, Y, Y1))"), "exists Y2 (q(Y, Y2, Y1))");
  EXPECT_EQ(with_y_for_x("exists Y, Y1 (q(X, Y, Y1))"), "exists Y1, Y2 (q(Y, Y1, Y2))");
  EXPECT_EQ(with_y_for_x("exists Y (q(Y))"), "exists Y (q(Y))");
}

}  // namespace
}  // namespace udl
