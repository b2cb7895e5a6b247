// The engine's passes. passes.cpp has the one list of their names and what each does.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/src/threads/callback.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::engine {

/// An index into `engine_passes()`.
enum class Pass : std::uint8_t {
  Flatten,
  ReverseRecursion,
  SplitConstraints,
  PruneUpdates,
  FindSelective,
  AssumeConsistent,
  MagicSets,
  CarryUpdates,
  CollectUpdates,
  DelayNegations,
  FallBack,
  /// The core's follow, in the order of datalog::Optimisation.
  FirstOfCore,
};

/// Says which passes are on, and tells the caller of the engine what they did.
class Passes {
 public:
  /// Throws InputError if a pass to be disabled is unknown or needed. `options` must outlive this.
  explicit Passes(const Options& options);

  [[nodiscard]] bool is_on(Pass pass) const;
  /// Notes that the pass took effect.
  void fire(Pass pass) const;
  /// Shows what the pass left. `lines` is called only if someone looks, and is empty for no change.
  void show(Pass pass, Callback<std::string()> lines) const;
  /// Both, for a pass that takes effect whenever it changes the program.
  void report(Pass pass, bool changed, Callback<std::string()> lines) const;

 private:
  const Options& options_;
  std::vector<bool> disabled_;
};

}  // namespace udl::engine
