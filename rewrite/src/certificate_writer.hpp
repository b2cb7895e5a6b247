// A Proof as the text that the checker reads.
#pragma once

#include <string>

#include "rewrite/internal/proof.hpp"
#include "udl/kernel/certificate.hpp"

namespace udl::rewrite {

/// `conclusion` goes from `given, left` to `given, right`. Steps that it does not rest on are left
/// out.
std::string write_certificate(Store& store, const Claim& claim, const Proof& proof,
                              Derivation conclusion);

}  // namespace udl::rewrite
