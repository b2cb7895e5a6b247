#pragma once

#include "solver/internal/dependencies.hpp"
#include "solver/src/analysis/safety.hpp"
#include "solver/src/engine/flat_program.hpp"
#include "solver/src/engine/narrowness.hpp"
#include "solver/src/engine/reach.hpp"

namespace udl::engine {

/// What the passes ask of a flat program, which must not change while this lives.
struct Analysis {
  Analysis(const Store& store, const FlatProgram& program, const Limits& limits)
      : flat(program),
        dependencies(store, program.rules),
        safety(store, program.rules, dependencies, limits),
        reach(store, program, dependencies),
        narrowness(store, program, dependencies) {}
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;
  ~Analysis() = default;

  const FlatProgram& flat;
  const Dependencies dependencies;
  Safety safety;
  const Reach reach;
  const Narrowness narrowness;
};

}  // namespace udl::engine
