#include "udl/props/oracle.hpp"

#include <gtest/gtest.h>

#include <chrono>

#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

class OracleTest : public testing::Test {
 protected:
  Term formula(std::string_view text) { return parse_formula(store_, text); }
  Universe universe(std::string_view text) {
    return text.empty() ? Universe() : parse_universe(store_, text);
  }
  std::string model_text(std::string_view text, std::string_view constants = "") {
    const auto model = oracle_.model(store_, formula(text), universe(constants));
    return model ? to_string(store_, *model) : "none";
  }

  Store store_;
  Oracle oracle_;
};

TEST_F(OracleTest, DecidesSolvabilityInEachUniverse) {
  const struct {
    const char* formula;
    bool open;
    bool two_constants;
  } rows[] = {
      {"true", true, true},
      {"false", false, false},
      {"a = b", false, false},
      {"X != a, X != b", true, false},
      {"X != Y, Y != Z, X != Z", true, false},
      {"forall X (X = a ; X = b)", false, true},
      {"X != Y, forall Z (Z = X ; Z = Y)", false, true},
      {"forall X, Y (exists Z (Z != X, Z != Y))", true, false},
      {"exists X (forall Y (X = Y))", false, false},
      {"X = a, exists X (X = b)", true, true},
      {"p(X), not p(Y), X = Y", false, false},
      {"p(X), not p(a), not p(b)", true, false},
      {"forall X (p(X)), not p(a)", false, false},
      {"forall X (exists Y (X != Y, e(X, Y))), forall X (not e(X, X))", true, true},
      // Only finite models: an uninterpreted sort alone would call this solvable.
      {"forall X (p(X)), forall X (not p(X) ; X = a ; X = b)", false, true},
  };
  for (const auto& row : rows) {
    EXPECT_EQ(oracle_.solvable(store_, formula(row.formula), {}), row.open) << row.formula;
    EXPECT_EQ(oracle_.solvable(store_, formula(row.formula), universe("a, b")), row.two_constants)
        << row.formula;
  }
}

TEST_F(OracleTest, DecidesSetsWithoutListingThem) {
  const struct {
    const char* formula;
    bool open;
    bool finite;
  } rows[] = {
      {"X in 5..4", false, false},
      {"X in 3..1000000000000", true, false},
      {"X in 1..2, X != 1, X != 2", false, false},
      {"X not in {a, -9223372036854775808..9223372036854775807}", true, false},
      {"X in 1..2, Y in 1..2, Z in 1..2, X != Y, Y != Z, X != Z", false, false},
      {"X != Y, forall Z (Z not in 1..2 ; Z = X ; Z = Y)", true, true},
      {"forall Z (Z not in 1..3 ; Z = X ; Z = Y)", false, true},
      {"forall Z (Z not in 1..9 ; Z = 1 ; Z = 2)", false, true},
      {"forall Z (Z not in 9223372036854775806..9223372036854775807 ; Z = X)", false, true},
      {"forall Z (exists Y (Y = Z, Y not in 3..9))", false, true},
      {"forall Z (Z not in 1..3 ; p(Z)), not p(X), X in 3..4", true, false},
      {"forall Z (Z not in 1..99999 ; p(Z)), not p(X), X in 2..500", false, false},
  };
  for (const auto& row : rows) {
    EXPECT_EQ(oracle_.solvable(store_, formula(row.formula), {}), row.open) << row.formula;
    EXPECT_EQ(oracle_.solvable(store_, formula(row.formula), universe("1, 2, a")), row.finite)
        << row.formula;
  }
  EXPECT_EQ(model_text("01 in 0..9 ; 9223372036854775808 in 0..9223372036854775807"), "none");
  EXPECT_EQ(model_text("X in 7..9, X != 7, X not in 9..20, Y in {a, 8}, X != Y"), "X = 8, Y = a");
}

TEST_F(OracleTest, DecidesEquivalence) {
  const struct {
    const char* left;
    const char* right;
    const char* universe;
    bool equivalent;
  } rows[] = {
      {"exists Z (Z != X, Z != Y)", "true", "", true},
      {"exists Z (Z != X, Z != Y)", "X = Y", "a, b", true},
      {"exists Z (Z != X, Z != Y)", "X = Y", "a, b, c", false},
      {"exists Z (Z != X, Z != Y)", "true", "a, b, c, d, e, f", true},
      {"not (X = 2, Y = 3)", "X != 2 ; Y != 3", "", true},
      {"not (X = a, exists Y (f(X, Y), q(X, Y)))", "forall Y (X != a ; not f(X, Y) ; not q(X, Y))",
       "", true},
      {"forall X (exists Y (e(X, Y)))", "exists Y (forall X (e(X, Y)))", "", false},
      {"forall X (exists Y (e(X, Y)))", "exists Y (forall X (e(X, Y)))", "a", true},
      {"forall X (p(X) ; q(X))", "forall X (p(X)) ; forall X (q(X))", "", false},
      {"forall X (p(X))", "p(a), p(b)", "a, b", true},
      {"forall X (p(X))", "p(a), p(b)", "", false},
  };
  for (const auto& row : rows) {
    const Term left = formula(row.left);
    const Term right = formula(row.right);
    EXPECT_EQ(oracle_.equivalent(store_, left, right, universe(row.universe)), row.equivalent)
        << row.left << " over " << row.universe;
    EXPECT_NE(oracle_.difference(store_, left, right, universe(row.universe)).has_value(),
              row.equivalent);
  }
}

TEST_F(OracleTest, WritesModelsInOurSyntax) {
  EXPECT_EQ(model_text("X = a, Y = X"), "X = a, Y = a");
  EXPECT_EQ(model_text("X != a", "a, b"), "X = b");
  EXPECT_EQ(model_text("X != c1"), "X = c2");
  EXPECT_EQ(model_text("X != a, p(X), not p(a)"), "X = c1, p(c1)");
  EXPECT_EQ(model_text("forall X (p(X))", "a, b"), "p(a), p(b)");
  EXPECT_EQ(model_text("not p(a), forall X (X = a ; p(X))"),
            "p(_1), for any distinct constants but a");
  EXPECT_EQ(model_text("X != X"), "none");
}

TEST_F(OracleTest, ACountermodelRefutesTheImplication) {
  const Term premise = formula("X != a, Y != X");
  const Term conclusion = formula("Y = a ; Y = Z");
  for (const char* constants : {"", "a, b, c", "a, b, c, d, e, f"}) {
    const auto model = oracle_.countermodel(store_, premise, conclusion, universe(constants));
    ASSERT_TRUE(model);
    EXPECT_TRUE(oracle_.solvable(store_, model->values, universe(constants)));
    EXPECT_TRUE(oracle_.implies(store_, model->values, premise, universe(constants)));
    EXPECT_TRUE(
        oracle_.implies(store_, model->values, store_.negation(conclusion), universe(constants)));
  }
  EXPECT_FALSE(oracle_.countermodel(store_, premise, conclusion, universe("a, b")));
}

TEST_F(OracleTest, UnknownIsNeverAnAnswer) {
  // A strict order without a greatest element: its models are all infinite, and none is uniform.
  const Term order = formula(
      "forall X (not e(X, X), exists Y (e(X, Y))),"
      "forall X, Y, Z (not e(X, Y) ; not e(Y, Z) ; e(X, Z))");
  EXPECT_THROW((void)oracle_.solvable(store_, order, {}), LimitReached);
  EXPECT_FALSE(oracle_.solvable(store_, order, universe("a, b, c")));
}

TEST_F(OracleTest, KeepsItsLimitsAndItsUniverse) {
  Oracle late({.deadline = std::chrono::steady_clock::now()});
  EXPECT_THROW((void)late.solvable(store_, formula("X = a"), {}), LimitReached);
  EXPECT_THROW((void)oracle_.solvable(store_, formula("X = c"), universe("a, b")), InputError);
}

TEST_F(OracleTest, ServesManyStores) {
  for (std::size_t round = 0; round < test::scaled(1200); ++round) {
    Store store;
    const Term asked = parse_formula(store, round % 2 == 0 ? "X = a, X = b" : "X = b, Y != X");
    ASSERT_EQ(oracle_.solvable(store, asked, {}), round % 2 != 0);
  }
}

TEST_F(OracleTest, StatesConsistencyAndApplicability) {
  const std::vector<Term> updates =
      parse_updates(store_, "+p(a, Y), -p(X, Z), -p(X, b), -p(b, c), -q(a, Y)");
  EXPECT_TRUE(oracle_.equivalent(store_, consistency(store_, updates),
                                 formula("X != a ; Y != Z, Y != b"), {}));
  EXPECT_FALSE(oracle_.solvable(store_, consistency(store_, parse_updates(store_, "+z, -z")), {}));

  const Term applies = applicability(store_, std::vector{store_.variable("X")}, formula("Y != a"),
                                     parse_updates(store_, "+q(X), -q(Y)"));
  EXPECT_TRUE(oracle_.equivalent(store_, applies, truth, {}));
  EXPECT_TRUE(oracle_.equivalent(store_, applies, formula("X = a"), universe("a, b")));
}

}  // namespace
}  // namespace udl::props
