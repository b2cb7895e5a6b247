// Z3 judges solvability, Neg, Sol, projection and Comp on random input, in both universes.
#include "udl/solver/constraints.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "tests/support/formulas.hpp"
#include "tests/support/scale.hpp"
#include "udl/props/oracle.hpp"

namespace udl {
namespace {

constexpr std::size_t cases = 2000;

std::vector<Term> without(std::vector<Term> terms, Term dropped) {
  std::erase(terms, dropped);
  return terms;
}

class JudgedByZ3 : public testing::Test {
 protected:
  /// An empty pass shows here: many results must be neither `true` nor `false`.
  void expect_varied() const { EXPECT_GT(contingent_ * 3, test::scaled(cases)); }

  std::string solvability_fault(Store& store, Term formula, const Universe& universe) {
    const bool expected = oracle_.solvable(store, formula, universe);
    const auto values = witness(store, formula, universe);
    ++judged_;
    unsolvable_ += expected ? 0 : 1;
    if (solvable(store, formula, universe) != expected || values.has_value() != expected) {
      return expected ? "it is solvable" : "it is unsolvable";
    }
    if (!values) {
      return "";
    }
    const std::size_t variables = store.free_variables(formula).size();
    const bool is_complete = store.conjuncts(*values).size() == variables &&
                             store.free_variables(*values).size() == variables;
    return is_complete && oracle_.implies(store, *values, formula, universe)
               ? ""
               : "a bad witness: " + to_string(store, *values);
  }

  /// The result must mean the same, with no disjunct and no literal that could be dropped. A
  /// disjunct that cannot be dropped is solvable.
  std::string result_fault(Store& store, Term result, Term meaning, const Universe& universe) {
    contingent_ += result == truth || result == falsity ? 0 : 1;
    const std::string shown = to_string(store, result);
    if (const auto model = oracle_.difference(store, result, meaning, universe)) {
      return shown + " is wrong at " + to_string(store, *model);
    }
    const std::vector<Term> disjuncts = store.disjuncts(result);
    for (const Term disjunct : disjuncts) {
      if (oracle_.implies(store, disjunct, store.disjunction(without(disjuncts, disjunct)),
                          universe)) {
        return shown + " does not need " + to_string(store, disjunct);
      }
      const std::vector<Term> literals = store.conjuncts(disjunct);
      for (const Term literal : literals) {
        if (!is_comparison(store, literal) ||
            oracle_.implies(store, store.conjunction(without(literals, literal)), result,
                            universe)) {
          return shown + " should not have " + to_string(store, literal);
        }
      }
    }
    return "";
  }

  void expect_solvability(std::size_t depth) {
    EXPECT_EQ(test::check_formulas({.depth = depth}, cases,
                                   [&](Store& store, Term formula, const Universe& universe) {
                                     return solvability_fault(store, formula, universe);
                                   }),
              "");
    EXPECT_GT(unsolvable_ * 10, judged_);
    EXPECT_LT(unsolvable_ * 10, judged_ * 9);
  }

 private:
  props::Oracle oracle_;
  std::size_t judged_ = 0;
  std::size_t unsolvable_ = 0;
  std::size_t contingent_ = 0;
};

TEST_F(JudgedByZ3, SolvabilityOfConjunctions) { expect_solvability(1); }

TEST_F(JudgedByZ3, SolvabilityOfFormulas) { expect_solvability(4); }

TEST_F(JudgedByZ3, Neg) {
  const auto property = [&](Store& store, Term formula, const Universe& universe) {
    return result_fault(store, neg(store, formula, universe), store.negation(formula), universe);
  };
  EXPECT_EQ(test::check_formulas({.depth = 3}, cases, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 1}, cases / 4, property), "");
  expect_varied();
}

TEST_F(JudgedByZ3, LongDisjunctions) {
  const auto property = [&](Store& store, Term formula, const Universe& universe) {
    const Term negation = store.negation(formula);
    return solvability_fault(store, negation, universe) +
           result_fault(store, neg(store, formula, universe), negation, universe) +
           result_fault(store, neg(store, negation, universe), formula, universe);
  };
  EXPECT_EQ(test::check_disjunctions(cases / 50, property), "");
}

TEST_F(JudgedByZ3, Sol) {
  EXPECT_EQ(test::check_updates(
                cases,
                [&](Store& store, std::span<const Term> updates, const Universe& universe) {
                  return result_fault(store, sol(store, updates, universe),
                                      props::consistency(store, updates), universe);
                }),
            "");
  expect_varied();
}

TEST_F(JudgedByZ3, Projection) {
  const auto property = [&](Store& store, Term formula, const Universe& universe) {
    // A hidden variable comes before a visible one, and so may stand for its class.
    const std::vector<Term> onto{store.variable("Y"), store.variable("Z")};
    return result_fault(store, project(store, formula, onto, universe),
                        props::applicability(store, onto, formula), universe);
  };
  EXPECT_EQ(test::check_formulas({.depth = 3}, cases, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 1}, cases, property), "");
  expect_varied();
}

TEST_F(JudgedByZ3, CompIsTheExactComplement) {
  const auto property = [&](Store& store, std::span<const Answer> answers,
                            const Universe& universe) {
    const std::vector<Term> head{store.variable("X"), store.variable("Y"), store.variable("V")};
    std::vector<Term> applies;
    for (const Answer& answer : answers) {
      applies.push_back(props::applicability(store, head, answer.constraint, answer.updates));
    }
    return result_fault(store, comp(store, head, answers, universe),
                        store.negation(store.disjunction(applies)), universe);
  };
  EXPECT_EQ(test::check_answers(cases, property), "");
  expect_varied();
}

}  // namespace
}  // namespace udl
