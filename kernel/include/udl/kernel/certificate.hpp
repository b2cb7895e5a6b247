// The checker. With the kernel, it is all that one must trust to believe a certificate.
#pragma once

#include <optional>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl {

/// Both formulas have the same truth value, on every database over the universe and for all values
/// of their free variables that make `given` true.
struct Claim {
  Term left = truth;
  Term right = truth;
  Universe universe{};
  Term given = truth;
};

struct Verdict {
  /// What the certificate proves. Empty if it is rejected.
  std::optional<Claim> claim{};
  /// If it is rejected: the first line that could not be checked, and why.
  Diagnostic reason{};
};

/// Checks every step. Any text gets a verdict, unless time runs out (LimitReached).
[[nodiscard]] Verdict verify(Store& store, Source certificate, const Limits& limits = {});

}  // namespace udl
