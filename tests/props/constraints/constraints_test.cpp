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
  /// disjunct that cannot be dropped is solvable. All of this is asked only where `given` holds.
  std::string result_fault(Store& store, Term result, Term meaning, const Universe& universe,
                           Term given = truth) {
    if (std::string fault = meaning_fault(store, result, meaning, universe, given);
        !fault.empty()) {
      return fault;
    }
    const std::string shown = to_string(store, result);
    const bool has_sets = given != truth || !subterms(store, meaning, Kind::In).empty();
    const auto implies = [&](Term premise, Term conclusion) {
      return oracle_.implies(store, store.conjunction({given, premise}), conclusion, universe);
    };
    const std::vector<Term> disjuncts = store.disjuncts(result);
    for (const Term disjunct : disjuncts) {
      if (implies(disjunct, store.disjunction(without(disjuncts, disjunct)))) {
        return shown + " does not need " + to_string(store, disjunct);
      }
      const std::vector<Term> literals = store.conjuncts(disjunct);
      for (const Term literal : literals) {
        const bool is_set =
            store.kind(literal) == Kind::In || store.kind(opposite(store, literal)) == Kind::In;
        if (!(is_set ? has_sets : is_comparison(store, literal)) ||
            implies(store.conjunction(without(literals, literal)), result)) {
          return shown + " should not have " + to_string(store, literal);
        }
      }
    }
    return "";
  }

  std::string disjoint_fault(Store& store, Term result, Term meaning, const Universe& universe,
                             Term given) {
    std::vector<Term> earlier;
    for (const Term disjunct : store.disjuncts(result)) {
      const Term own = store.conjunction({given, disjunct});
      if (!oracle_.solvable(store, own, universe) ||
          oracle_.solvable(store, store.conjunction({own, store.disjunction(earlier)}), universe)) {
        return to_string(store, result) + " is empty or overlaps at " + to_string(store, disjunct);
      }
      earlier.push_back(disjunct);
    }
    return meaning_fault(store, result, meaning, universe, given);
  }

  void expect_solvability(const test::FormulaShape& shape) {
    EXPECT_EQ(test::check_formulas(shape, cases,
                                   [&](Store& store, Term formula, const Universe& universe) {
                                     return solvability_fault(store, formula, universe);
                                   }),
              "");
    EXPECT_GT(unsolvable_ * 10, judged_);
    EXPECT_LT(unsolvable_ * 10, judged_ * 9);
  }

 private:
  std::string meaning_fault(Store& store, Term result, Term meaning, const Universe& universe,
                            Term given) {
    contingent_ += result == truth || result == falsity ? 0 : 1;
    const auto model = oracle_.difference(store, store.conjunction({given, result}),
                                          store.conjunction({given, meaning}), universe);
    return model ? to_string(store, result) + " is wrong at " + to_string(store, *model) : "";
  }

  props::Oracle oracle_;
  std::size_t judged_ = 0;
  std::size_t unsolvable_ = 0;
  std::size_t contingent_ = 0;
};

TEST_F(JudgedByZ3, SolvabilityOfConjunctions) { expect_solvability({.depth = 1}); }

TEST_F(JudgedByZ3, SolvabilityOfFormulas) { expect_solvability({.depth = 4}); }

TEST_F(JudgedByZ3, SolvabilityWithSets) {
  expect_solvability({.depth = 1, .sets = true});
  expect_solvability({.depth = 3, .sets = true});
}

TEST_F(JudgedByZ3, NegAndProjectionWithSets) {
  const auto property = [&](Store& store, Term formula, const Universe& universe) {
    const std::vector<Term> onto{store.variable("Y"), store.variable("Z")};
    return result_fault(store, neg(store, formula, universe), store.negation(formula), universe) +
           result_fault(store, project(store, formula, onto, universe),
                        props::applicability(store, onto, formula), universe);
  };
  EXPECT_EQ(test::check_formulas({.depth = 3, .sets = true}, cases / 2, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 1, .sets = true}, cases / 4, property), "");
  expect_varied();
}

TEST_F(JudgedByZ3, NegUnderABackground) {
  const auto property = [&](Store& store, test::Conditional input, const Universe& universe) {
    const Background background(store, input.given, universe);
    const Term meaning = store.negation(input.formula);
    return result_fault(store, background.neg(input.formula), meaning, universe, input.given) +
           disjoint_fault(store, background.neg(input.formula, Disjuncts::Disjoint), meaning,
                          universe, input.given);
  };
  EXPECT_EQ(test::check_conditionals({.depth = 3, .sets = true}, cases / 2, property), "");
  EXPECT_EQ(test::check_conditionals({.depth = 2}, cases / 4, property), "");
  expect_varied();
}

TEST_F(JudgedByZ3, ProjectionUnderABackground) {
  const auto property = [&](Store& store, test::Conditional input, const Universe& universe) {
    const Background background(store, input.given, universe);
    const std::vector<Term> onto{store.variable("Y"), store.variable("Z")};
    const Term given = props::applicability(store, onto, input.given);
    const Term meaning =
        props::applicability(store, onto, store.conjunction({input.given, input.formula}));
    return result_fault(store, background.project(input.formula, onto), meaning, universe, given) +
           disjoint_fault(store, background.project(input.formula, onto, Disjuncts::Disjoint),
                          meaning, universe, given);
  };
  EXPECT_EQ(test::check_conditionals({.depth = 2, .sets = true}, cases, property), "");
  expect_varied();
}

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
