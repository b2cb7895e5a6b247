// Step one of compiling: the T-stable semantics, with general rules where that is feasible.
#pragma once

#include <cstddef>
#include <set>
#include <utility>

#include "solver/internal/dependencies.hpp"
#include "solver/src/unfolding/definition.hpp"
#include "solver/src/unfolding/subsumption.hpp"

namespace udl::unfolding {

class PositiveStage {
 public:
  PositiveStage(Store& store, const Program& program, const Dependencies& dependencies,
                Subsumption& subsumption)
      : store_(store), program_(program), dependencies_(dependencies), subsumption_(subsumption) {}

  /// Unfolds a stratum, after those that it calls. Returns the last round that gave a general rule.
  std::size_t add(const Stratum& stratum);

  [[nodiscard]] Unfolded result() && { return std::move(unfolded_); }

 private:
  [[nodiscard]] bool calls_ground_rules(const Stratum& stratum) const;
  [[nodiscard]] Clauses sources_below(const Stratum& stratum) const;
  bool try_ground(const Stratum& stratum);

  Store& store_;
  const Program& program_;
  const Dependencies& dependencies_;
  Subsumption& subsumption_;
  Unfolded unfolded_;
  /// The predicates that got ground rules.
  std::set<Symbol> ground_;
};

}  // namespace udl::unfolding
