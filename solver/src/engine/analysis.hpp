#pragma once

#include <string_view>

#include "solver/internal/dependencies.hpp"
#include "solver/src/analysis/safety.hpp"
#include "solver/src/engine/clashes.hpp"
#include "solver/src/engine/flat_program.hpp"
#include "solver/src/engine/passes.hpp"

namespace udl::engine {

/// What the passes ask of a flat program's rules, which must not change while this lives. Nothing
/// here depends on the facts.
struct Analysis {
  Analysis(Store& terms, const FlatProgram& program, const Passes& chosen, const Limits& allowed)
      : store(terms),
        flat(program),
        passes(chosen),
        limits(allowed),
        dependencies(store, flat.rules),
        safety(store, flat.rules, dependencies, limits),
        clashes(store, flat, dependencies, passes, limits) {}
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;
  ~Analysis() = default;

  Store& store;
  const FlatProgram& flat;
  const Passes& passes;
  const Limits& limits;
  const Dependencies dependencies;
  Safety safety;
  const Clashes clashes;
};

/// What a limit's message calls the planner's work.
inline constexpr std::string_view planning_work = "the plan for the goal";

inline bool is_recursive_call(const Analysis& analysis, const Rule& rule, Symbol callee) {
  const Dependencies& dependencies = analysis.dependencies;
  return dependencies.is_intensional(callee) &&
         dependencies.stratum_of(callee) ==
             dependencies.stratum_of(analysis.store.predicate(rule.head));
}

}  // namespace udl::engine
