// The results of the five operations get certificates, and nothing false does.
#include "udl/rewrite/certify.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/certificate_writer.hpp"
#include "tests/rewrite/families.hpp"
#include "tests/support/formulas.hpp"
#include "tests/support/scale.hpp"
#include "udl/props/oracle.hpp"
#include "udl/rewrite/trace.hpp"

namespace udl {
namespace {

/// The checker works in a store of its own, as `udl verify` does.
std::string fault_in_certificate(const Store& store, const Claim& claim,
                                 const std::optional<std::string>& certificate) {
  if (!certificate) {
    return "no proof of " + to_string(store, claim.right);
  }
  Store other;
  const Verdict verdict = verify(other, {"cert", *certificate});
  if (!verdict.claim) {
    return to_string(verdict.reason);
  }
  const auto text = [](const Store& in, const Claim& of) {
    return to_string(in, of.given) + ": " + to_string(in, of.left) + " <=> " +
           to_string(in, of.right) + " over " +
           to_string(in, as_constants(of.universe.constants()));
  };
  return text(other, *verdict.claim) == text(store, claim) ? "" : "another claim is proved";
}

std::string fault_in_proof(Store& store, const Claim& claim, const Limits& limits = {}) {
  return fault_in_certificate(store, claim, certify(store, claim, limits));
}

TEST(Certify, Normalize) {
  const auto property = [](Store& store, Term formula, const Universe& universe) {
    const Claim claim{formula, normalize(store, formula, universe), universe};
    const Limits limits;
    rewrite::Proof proof;
    rewrite::Rewriter rewriter(store, universe, limits, &proof);
    const std::string direct =
        write_certificate(store, claim, proof, normal_form(rewriter, formula));
    return fault_in_certificate(store, claim, direct) + fault_in_proof(store, claim);
  };
  EXPECT_EQ(test::check_formulas({.depth = 3, .atoms = true}, 2000, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 3, .atoms = true, .sets = true}, 1000, property), "");
}

TEST(Certify, NormalizeUnderABackground) {
  const auto property = [](Store& store, test::Conditional input, const Universe& universe) {
    const auto [formula, given] = input;
    const Claim claim{formula, normalize(store, formula, universe, {}, given), universe, given};
    Normalization recorded(store, formula, universe, {}, given);
    return fault_in_certificate(store, claim, recorded.certificate()) +
           fault_in_proof(store, claim);
  };
  EXPECT_EQ(test::check_conditionals({.depth = 3, .atoms = true, .sets = true}, 1000, property),
            "");
}

TEST(Certify, EachOperationUnderABackground) {
  const auto property = [](Store& store, test::Conditional input, const Universe& universe) {
    const auto [formula, given] = input;
    const Background background(store, given, universe);
    const std::vector onto{store.variable("X"), store.variable("Z")};
    std::string faults = fault_in_proof(
        store, solvability_claim(store, formula, background.witness(formula), universe, given));
    for (const Disjuncts disjuncts : {Disjuncts::Minimal, Disjuncts::Disjoint}) {
      faults += fault_in_proof(
          store, {store.negation(formula), background.neg(formula, disjuncts), universe, given});
      faults += fault_in_proof(
          store, {props::applicability(store, onto, store.conjunction({given, formula})),
                  background.project(formula, onto, disjuncts), universe,
                  props::applicability(store, onto, given)});
    }
    return faults;
  };
  EXPECT_EQ(test::check_conditionals({.depth = 3, .sets = true}, 1000, property), "");
  EXPECT_EQ(test::check_conditionals({.depth = 1, .sets = true}, 500, property), "");
}

TEST(Certify, UsesVersionTwoOnlyForSetsOrABackground) {
  Store store;
  const auto version = [&](const char* formula, const char* given) {
    const Term side = parse_formula(store, formula);
    return certify(store, {side, side, {}, parse_formula(store, given)}).value().substr(16, 13);
  };
  EXPECT_EQ(version("X = 1", "true"), "equivalence 1");
  EXPECT_EQ(version("X in 1..2", "true"), "equivalence 2");
  EXPECT_EQ(version("X = 1", "X != 2"), "equivalence 2");
}

TEST(Certify, Neg) {
  const auto property = [](Store& store, Term formula, const Universe& universe) {
    return fault_in_proof(store,
                          {store.negation(formula), neg(store, formula, universe), universe});
  };
  EXPECT_EQ(test::check_formulas({}, 2000, property), "");
}

TEST(Certify, Sol) {
  const auto property = [](Store& store, std::span<const Term> updates, const Universe& universe) {
    return fault_in_proof(
        store, {props::consistency(store, updates), sol(store, updates, universe), universe});
  };
  EXPECT_EQ(test::check_updates(2000, property), "");
}

TEST(Certify, Project) {
  const auto property = [](Store& store, Term formula, const Universe& universe) {
    const std::vector onto{store.variable("X"), store.variable("Z")};
    return fault_in_proof(store, {props::applicability(store, onto, formula),
                                  project(store, formula, onto, universe), universe});
  };
  EXPECT_EQ(test::check_formulas({}, 2000, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 1}, 1000, property), "");
}

TEST(Certify, Solvability) {
  const auto property = [](Store& store, Term formula, const Universe& universe) {
    return fault_in_proof(
        store, solvability_claim(store, formula, witness(store, formula, universe), universe));
  };
  EXPECT_EQ(test::check_formulas({}, 2000, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 1}, 1000, property), "");
}

TEST(Certify, FindsAProofExactlyWhenZ3FindsTheClaimTrue) {
  props::Oracle oracle;
  const auto property = [&](Store& store, Term formula, const Universe& universe) -> std::string {
    auto disjuncts = store.disjuncts(normalize(store, formula, universe));
    disjuncts.resize(disjuncts.size() - disjuncts.size() % 2);
    const Claim claim{formula, store.disjunction(disjuncts), universe};
    const auto certificate = certify(store, claim);
    if (oracle.equivalent(store, claim.left, claim.right, universe)) {
      return fault_in_certificate(store, claim, certificate);
    }
    return certificate ? "a false claim is proved" : "";
  };
  EXPECT_EQ(test::check_formulas({.depth = 3}, 2000, property), "");
  EXPECT_EQ(test::check_formulas({.depth = 3, .sets = true}, 1000, property), "");
}

TEST(Certify, DecidesFormulasWithAtomsAndWithoutQuantifiers) {
  Store store;
  const auto claim = [&](const char* left, const char* right) {
    return Claim{parse_formula(store, left), parse_formula(store, right)};
  };
  EXPECT_EQ(fault_in_proof(store, claim("p, q ; p, not q", "p")), "");
  EXPECT_EQ(fault_in_proof(store, claim("X = Y, p(X) ; X != Y, p(Y)", "p(Y)")), "");
  EXPECT_EQ(certify(store, claim("p(X)", "p(Y)")), std::nullopt);
  EXPECT_EQ(certify(store, claim("exists X (p(X))", "forall X (p(X))")), std::nullopt);
}

std::size_t bytes_to_negate_pairs(std::size_t pairs, std::size_t first_values) {
  Store store;
  std::vector<Term> rows;
  for (std::size_t row = 0; row < pairs; ++row) {
    rows.push_back(parse_formula(store, fmt::format("X = a{}, Y = b{}", row % first_values, row)));
  }
  const Term table = store.disjunction(rows);
  const Claim claim{store.negation(table), neg(store, table)};
  const auto certificate = certify(store, claim);
  EXPECT_EQ(fault_in_certificate(store, claim, certificate), "");
  return certificate.value_or("").size();
}

TEST(Certify, TheNegationOfATableTakesNearLinearSpace) {
  const std::size_t rows = test::scaled(2000);
  EXPECT_LT(bytes_to_negate_pairs(rows, rows), 20 * bytes_to_negate_pairs(rows / 10, rows));
  EXPECT_LT(bytes_to_negate_pairs(rows, 20), 20 * bytes_to_negate_pairs(rows / 10, 20));
}

Claim pigeonhole(Store& store, std::size_t holes) {
  return {parse_formula(store, test::pairwise_different(holes + 1)), falsity,
          parse_universe(store, test::repeated("c{0}", ", ", holes))};
}

TEST(Certify, RefutesEightPigeonsAndStopsAtTwenty) {
  Store store;
  EXPECT_EQ(fault_in_proof(store, pigeonhole(store, 7)), "");
  EXPECT_THROW(fault_in_proof(store, pigeonhole(store, 19), {.max_size = 10'000}), LimitReached);
}

}  // namespace
}  // namespace udl
