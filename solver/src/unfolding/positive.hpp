// Step one of compiling: the T-stable semantics, with general rules where that is feasible.
#pragma once

#include <cstddef>
#include <set>
#include <utility>

#include "solver/internal/dependencies.hpp"
#include "solver/src/unfolding/cover.hpp"
#include "solver/src/unfolding/definition.hpp"

namespace udl::unfolding {

class PositiveStage {
 public:
  PositiveStage(Store& store, const Program& program, const Dependencies& dependencies,
                Cover& cover)
      : store_(store), program_(program), dependencies_(dependencies), cover_(cover) {}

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
  Cover& cover_;
  Unfolded unfolded_;
  /// The predicates that got ground rules.
  std::set<Symbol> ground_;
};

}  // namespace udl::unfolding
