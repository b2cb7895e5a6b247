// Proves a result after the fact, from the claim alone. So the algorithm that found the result
// knows nothing of proofs, and one that went wrong gets no certificate.
#include "udl/rewrite/certify.hpp"

#include <array>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/certificate_writer.hpp"
#include "rewrite/src/refutation.hpp"

namespace udl {
namespace rewrite {
namespace {

std::optional<Derivation> prove(Rewriter& rewriter, Term left, Term right) {
  const Store& store = rewriter.store();
  Derivation from = rewriter.then({left}, {negation_normal_form, eliminate_quantifiers});
  Derivation to = rewriter.then({right}, {negation_normal_form, eliminate_quantifiers});
  const auto has = [&](Kind kind) {
    return !subterms(store, std::array{from.result, to.result}, kind).empty();
  };
  if (from.result != to.result && has(Kind::Atom)) {
    from = rewriter.then(from, {normal_form});
    to = rewriter.then(to, {normal_form});
  }
  if (from.result != to.result) {
    const auto across = has(Kind::Exists) || has(Kind::Forall)
                            ? std::nullopt
                            : Refuter(rewriter).bridge(from.result, to.result);
    if (!across) {
      return std::nullopt;
    }
    from = rewriter.chain(from, *across);
  }
  return rewriter.chain(from, rewriter.reverse(right, to));
}

std::optional<Derivation> prove_claim(Rewriter& rewriter, const Claim& claim) {
  Store& store = rewriter.store();
  const Term right = store.conjunction({claim.given, claim.right});
  if (claim.given != truth && subterms(store, claim.given, Kind::Atom).empty() &&
      !subterms(store, std::array{claim.left, claim.right}, Kind::Atom).empty()) {
    const auto from = normal_form_given(rewriter, claim.left, claim.given);
    const auto to = normal_form_given(rewriter, claim.right, claim.given);
    if (from.result == to.result) {
      return rewriter.chain(from.derivation, rewriter.reverse(right, to.derivation));
    }
  }
  return prove(rewriter, store.conjunction({claim.given, claim.left}), right);
}

}  // namespace
}  // namespace rewrite

std::optional<std::string> certify(Store& store, const Claim& claim, const Limits& limits) {
  rewrite::Proof proof;
  rewrite::Rewriter rewriter(store, claim.universe, limits, &proof);
  for (const Term side : {claim.left, claim.right, claim.given}) {
    rewrite::check_formula(store, side, claim.universe);
    limits.check_size(rewriter.size_of(side), "the claim");
  }
  const auto conclusion = rewrite::prove_claim(rewriter, claim);
  if (!conclusion) {
    return std::nullopt;
  }
  return rewrite::write_certificate(store, claim, proof, *conclusion);
}

Claim solvability_claim(Store& store, Term formula, std::optional<Term> witness,
                        const Universe& universe, Term given) {
  if (!witness) {
    return {formula, falsity, universe, given};
  }
  const Term solved = store.conjunction({*witness, given, formula});
  return {exists_all(store, store.free_variables(solved), solved), truth, universe};
}

}  // namespace udl
