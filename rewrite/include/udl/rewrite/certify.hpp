// Proofs for the results of `normalize`, `neg`, `sol`, `project` and `solvable`.
#pragma once

#include <optional>
#include <string>

#include "udl/kernel/certificate.hpp"

namespace udl {

/// The text of a certificate from which `verify` gives the claim. Nothing if no proof is found,
/// which for formulas without atoms, or without quantifiers, means that the claim is false. With
/// both, a proof is found at least when the two sides have the same normal form.
[[nodiscard]] std::optional<std::string> certify(Store& store, const Claim& claim,
                                                 const Limits& limits = {});

/// What a result of `witness` says: `exists X, Y (X = a, Y = b, given, formula)` is `true`, or for
/// no witness, the formula is `false` wherever `given` holds.
[[nodiscard]] Claim solvability_claim(Store& store, Term formula, std::optional<Term> witness,
                                      const Universe& universe = {}, Term given = truth);

}  // namespace udl
