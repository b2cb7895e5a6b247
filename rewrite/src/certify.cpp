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

/// From one formula without quantifiers to another, by way of their conjunction.
std::optional<Derivation> bridge(Rewriter& rewriter, Term from, Term to) {
  Refuter refuter(rewriter);
  const auto there = refuter.strengthen(from, to);
  const auto back = there ? refuter.strengthen(to, from) : std::nullopt;
  if (!back) {
    return std::nullopt;
  }
  return rewriter.chain(*there, rewriter.reverse(to, *back));
}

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
                            : bridge(rewriter, from.result, to.result);
    if (!across) {
      return std::nullopt;
    }
    from = rewriter.chain(from, *across);
  }
  return rewriter.chain(from, rewriter.reverse(right, to));
}

}  // namespace
}  // namespace rewrite

std::optional<std::string> certify(Store& store, const Claim& claim, const Limits& limits) {
  rewrite::Proof proof;
  rewrite::Rewriter rewriter(store, claim.universe, limits, &proof);
  for (const Term side : {claim.left, claim.right}) {
    rewrite::check_formula(store, side, claim.universe);
    limits.check_size(rewriter.size_of(side), "the claim");
  }
  const auto conclusion = rewrite::prove(rewriter, claim.left, claim.right);
  if (!conclusion) {
    return std::nullopt;
  }
  return rewrite::write_certificate(store, claim.universe, proof, *conclusion);
}

Claim solvability_claim(Store& store, Term formula, std::optional<Term> witness,
                        const Universe& universe) {
  if (!witness) {
    return {formula, falsity, universe};
  }
  const Term solved = store.conjunction({*witness, formula});
  return {exists_all(store, store.free_variables(solved), solved), truth, universe};
}

}  // namespace udl
