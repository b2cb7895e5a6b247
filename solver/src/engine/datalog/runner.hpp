// Runs one rule once, on all its rows or on the new rows of one atom, and keeps its costs.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/engine/datalog/join.hpp"
#include "solver/src/engine/datalog/loops.hpp"
#include "solver/src/engine/datalog/pipeline.hpp"
#include "solver/src/engine/datalog/rule.hpp"

namespace udl::datalog {

/// One way to run a rule, with the loops that it had last time.
struct Variant {
  const Rule* rule = nullptr;
  /// The positive atom that reads new rows only.
  std::optional<std::size_t> delta{};
  Loops loops{};
  /// The size of each positive atom's relation when the loops were chosen.
  std::vector<std::size_t> sizes{};
  JoinMethod method = JoinMethod::Binary;
  /// Whether it turns to generic join once binary joins have taken too many steps.
  bool may_turn_generic = false;
  /// In all its runs.
  std::size_t steps = 0;
};

class Runner {
 public:
  Runner(std::vector<StoredRelation>& relations, Pipeline& pipeline, Optimisations& optimisations,
         std::span<ClauseCost> costs)
      : relations_(relations),
        pipeline_(pipeline),
        optimisations_(optimisations),
        costs_(costs),
        joins_(pipeline.threads()) {}

  /// `input` has the new rows, if the variant has a delta. Returns whether the head gained any.
  bool run(Variant& variant, Slices input);

 private:
  [[nodiscard]] bool is_stale(const Variant& variant) const;
  Slices whole_input(const Loops& loops);
  void compile(Variant& variant);
  [[nodiscard]] std::size_t binary_steps_allowed(const Rule& rule) const;
  /// Returns how many rows were new. It may leave off once the variant's steps reach `max_steps`.
  std::size_t join(Variant& variant, Slices input, std::size_t max_steps);
  /// These two return how many rows were new, too.
  std::size_t derive(Variant& variant, Slices input);
  std::size_t look_up(const Variant& variant, Slices input);

  std::vector<StoredRelation>& relations_;
  Pipeline& pipeline_;
  Optimisations& optimisations_;
  std::span<ClauseCost> costs_;
  std::vector<Join> joins_;
  Buffer<Slice> whole_;
  Buffer<Slice> short_;
};

}  // namespace udl::datalog
