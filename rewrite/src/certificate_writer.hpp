// A Proof as the text that the checker reads.
#pragma once

#include <string>

#include "rewrite/internal/proof.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::rewrite {

/// The claim is that of `conclusion`. Steps that it does not rest on are left out.
std::string write_certificate(Store& store, const Universe& universe, const Proof& proof,
                              Derivation conclusion);

}  // namespace udl::rewrite
