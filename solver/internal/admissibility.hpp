// Safety through query invocation (Section 2.1, Definition 10).
#pragma once

#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"

namespace udl {

struct Admissibility {
  bool admissible = true;
  /// Notes that lead from the goal to each variable that stays unbound.
  std::vector<Diagnostic> reasons;
};

Admissibility admissibility(const Store& store, const Program& program, const Goal& goal,
                            const Limits& limits = {});

}  // namespace udl
