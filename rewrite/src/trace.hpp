// A Proof as a list of rewrites, one after the other, for a person to follow.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rewrite/internal/rewriter.hpp"

namespace udl::rewrite {

struct Rewrite {
  std::string_view rule;
  /// Whether the rule is used from right to left.
  bool backwards = false;
  /// The way from the whole formula, as it then is, down to `before`: `not`, `exists Y`,
  /// `disjunct 2`. Where it ends at an `and` or `or`, `before` may be only some of its operands.
  std::vector<std::string> place{};
  Term before{};
  Term after{};
  /// The whole formula afterwards.
  Term whole{};
};

/// The rewrites of a derivation whose steps are in `proof`. Throws LimitReached for too many.
std::vector<Rewrite> trace(Rewriter& rewriter, const Proof& proof, Derivation derivation);

}  // namespace udl::rewrite
