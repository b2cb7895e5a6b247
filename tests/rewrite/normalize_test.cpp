// `normalize` on random formulas with Z3 as the judge, and at its limits.
#include "udl/rewrite/normalize.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "tests/rewrite/families.hpp"
#include "tests/support/formulas.hpp"
#include "udl/props/oracle.hpp"

namespace udl {
namespace {

bool is_conjunction_of_literals(const Store& store, Term formula) {
  return std::ranges::all_of(store.conjuncts(formula), [&](Term literal) {
    const Kind kind =
        store.kind(store.kind(literal) == Kind::Not ? store.children(literal)[0] : literal);
    return kind == Kind::Equal || kind == Kind::In || kind == Kind::Atom;
  });
}

std::string fault_in_shape(props::Oracle& oracle, Store& store, Term normal,
                           const Universe& universe, Term given = truth) {
  while (is_quantifier(store.kind(normal))) {
    const auto parts = store.children(normal);
    normal = parts[1];
    if (!store.occurs_free(parts[0], normal)) {
      return "a quantifier is vacuous";
    }
  }
  const auto disjuncts = store.disjuncts(normal);
  for (const Term disjunct : disjuncts) {
    if (!is_conjunction_of_literals(store, disjunct)) {
      return "not prenex disjunctive";
    }
  }
  // Z3 is asked about a sample of the pairs of a long form, to keep the test short.
  const std::size_t stride = 1 + disjuncts.size() / 6;
  for (std::size_t one = 0; one < disjuncts.size(); one += stride) {
    const Term premise = store.conjunction({given, disjuncts[one]});
    if (!oracle.solvable(store, premise, universe)) {
      return "unsolvable: " + to_string(store, disjuncts[one]);
    }
    for (const Term literal :
         given == truth ? std::vector<Term>() : store.conjuncts(disjuncts[one])) {
      if (oracle.implies(store, given, literal, universe)) {
        return "given already: " + to_string(store, literal);
      }
    }
    for (std::size_t other = 0; other < disjuncts.size(); other += stride) {
      if (one != other && oracle.implies(store, premise, disjuncts[other], universe)) {
        return "subsumed: " + to_string(store, disjuncts[one]);
      }
    }
  }
  return {};
}

std::string check_normal_forms(const test::FormulaShape& shape) {
  props::Oracle oracle;
  return test::check_formulas(
      shape, 2000, [&](Store& store, Term formula, const Universe& universe) {
        const Term normal = normalize(store, formula, universe);
        std::string fault = fault_in_shape(oracle, store, normal, universe);
        if (!oracle.equivalent(store, formula, normal, universe)) {
          fault = "another meaning";
        } else if (normalize(store, normal, universe) != normal) {
          fault = "normalising again changes it";
        } else if (!shape.atoms && is_quantifier(store.kind(normal))) {
          fault = "a quantifier over constraints is left";
        }
        return fault.empty() ? fault : fault + " in " + to_string(store, normal);
      });
}

TEST(Normalize, KeepsMeaningReachesItsShapeAndIsIdempotent) {
  EXPECT_EQ(check_normal_forms({.depth = 3, .atoms = true}), "");
}

TEST(Normalize, LeavesNoQuantifierOverConstraints) {
  EXPECT_EQ(check_normal_forms({.depth = 3, .atoms = false}), "");
}

TEST(Normalize, TakesSets) {
  EXPECT_EQ(check_normal_forms({.depth = 2, .atoms = true, .sets = true}), "");
  EXPECT_EQ(check_normal_forms({.depth = 3, .sets = true}), "");
}

TEST(Normalize, UsesWhatIsGiven) {
  props::Oracle oracle;
  const auto property = [&](Store& store, test::Conditional input, const Universe& universe) {
    const auto [formula, given] = input;
    const Term normal = normalize(store, formula, universe, {}, given);
    std::string fault = fault_in_shape(oracle, store, normal, universe, given);
    if (!oracle.equivalent(store, store.conjunction({given, formula}),
                           store.conjunction({given, normal}), universe)) {
      fault = "another meaning";
    } else if (normalize(store, normal, universe, {}, given) != normal) {
      fault = "normalising again changes it";
    }
    return fault.empty() ? fault : fault + " in " + to_string(store, normal);
  };
  EXPECT_EQ(test::check_conditionals({.depth = 2, .atoms = true, .sets = true}, 1000, property),
            "");
  EXPECT_EQ(test::check_conditionals({.depth = 3, .sets = true}, 500, property), "");
}

TEST(Normalize, NeverListsARange) {
  Store store;
  const auto normal = [&](const char* formula, const char* given = "true") {
    return to_string(store, normalize(store, parse_formula(store, formula), {}, {},
                                      parse_formula(store, given)));
  };
  EXPECT_EQ(normal("X in 0..4294967295, X != 0, X not in 100..4294967294"),
            "X in {1..99, 4294967295}");
  EXPECT_EQ(normal("exists Z (Z in 0..4294967295, Z != X, Z != Y)"), "true");
  EXPECT_EQ(normal("exists Z (Z in 1..2, Z != X, Z != Y)"), "X != 1, Y != 1 ; X != 2, Y != 2");
  EXPECT_EQ(normal("X in -5..1023, Y != a, p(X)", "X in 0..65535, Y in 1..9"),
            "X in 0..1023, p(X)");
  EXPECT_THROW(normal("X = a", "p(X)"), InputError);
}

Limit limit_for(const std::string& text, const Limits& limits = {}) {
  Store store;
  const Term formula = parse_formula(store, text);
  try {
    normalize(store, formula, {}, limits);
  } catch (const LimitReached& reached) {
    return reached.limit();
  }
  throw std::logic_error("no limit was reached");
}

TEST(Normalize, StopsAtItsLimits) {
  EXPECT_EQ(limit_for(test::repeated("(p{0} ; q{0})", ", ", 40), {.max_size = 10'000}),
            Limit::Size);
  EXPECT_EQ(limit_for(test::repeated("exists X{0} (p(X{0}))", ", ", 1001)), Limit::Nesting);
  EXPECT_EQ(limit_for("p, (q ; r)", {.deadline = std::chrono::steady_clock::time_point::min()}),
            Limit::Time);
}

TEST(Normalize, PrunesAsItMultiplies) {
  Store store;
  const Term formula = parse_formula(store, test::repeated("(p ; q{0})", ", ", 100));
  EXPECT_EQ(normalize(store, formula, {}, {.max_size = 1000}),
            parse_formula(store, "p ; " + test::repeated("q{0}", ", ", 100)));
}

TEST(Normalize, FindsWhatIsSubsumedInALongForm) {
  Store store;
  const std::string rows = test::repeated("X = a{0}, Y = b{0}", " ; ", 300);
  const Term formula = parse_formula(store, rows + " ; X != a7");
  EXPECT_EQ(to_string(store, normalize(store, formula)), "X != a7 ; X = a7, Y = b7");
}

TEST(Normalize, VisitsASharedFormulaOnce) {
  Store store;
  const Term p = parse_formula(store, "p");
  const Term q = parse_formula(store, "q");
  Term formula = parse_formula(store, "X = a, r(X)");
  for (int level = 0; level < 100; ++level) {
    formula = store.disjunction({store.conjunction({p, formula}), store.conjunction({q, formula})});
  }
  EXPECT_EQ(to_string(store, normalize(store, formula)), "X = a, p, r(a) ; X = a, q, r(a)");
  formula = store.exists(store.variable("X"), formula);
  EXPECT_EQ(to_string(store, normalize(store, formula)), "p, r(a) ; q, r(a)");
}

TEST(Normalize, TakesTheDeepestText) {
  Store store;
  const std::size_t levels = max_nesting / 2 - 1;
  const std::string text =
      test::repeated("p, not (q ; ", "", levels) + "r" + std::string(levels, ')');
  EXPECT_EQ(to_string(store, normalize(store, parse_formula(store, text))), "p, not q, not r");
}

TEST(Normalize, RefusesWhatIsNoFormulaOfTheUniverse) {
  Store store;
  EXPECT_THROW(normalize(store, store.variable("X")), InputError);
  EXPECT_THROW(normalize(store, parse_updates(store, "+p(a)")[0]), InputError);
  EXPECT_THROW(normalize(store, parse_formula(store, "X = c"), parse_universe(store, "a, b")),
               InputError);
}

}  // namespace
}  // namespace udl
