// Which disjuncts imply another. This only finds out; the caller derives it if a proof is kept.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "rewrite/src/refutation.hpp"

namespace udl::rewrite {

enum class Subsumption : std::uint8_t {
  Literal,  ///< a disjunct has all the literals of another
  Exact,    ///< a disjunct implies another, as `X = a` implies `X != b`
};

/// For each disjunct, the index of one that it implies and that stays: its own, if it stays.
/// The disjuncts are conjunctions of literals with their equals substituted, and for
/// Subsumption::Exact solvable. `rewriter` keeps no proof, and `refuter` works on it.
/// An implication need hold only where `given` does, which has no quantifiers.
std::vector<std::size_t> find_subsumers(Rewriter& rewriter, Refuter& refuter,
                                        std::span<const Term> disjuncts, Subsumption subsumption,
                                        Term given = truth);

}  // namespace udl::rewrite
