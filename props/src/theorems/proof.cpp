#include "props/src/theorems/proof.hpp"

namespace udl::props {

Comparison prove_theorem_7(Store& store, const Program& program, const Reading& reading,
                           const Limits& limits) {
  if (!program.universe.is_finite()) {
    throw InputError("a proof for all databases needs a finite universe: give --universe a,b,c");
  }
  if (program.rules.empty()) {
    throw InputError("the program has no rule to compile");
  }
  if (reading.comp) {
    throw InputError("this reading changes Comp, which a proof for all databases does not use");
  }
  const Program compiled =
      unfolding::compile(store, program, nullptr, {Stage::Complete, limits}, reading.unfolding);
  return compare_on_all_databases(store, compiled, program, shared_goals(store, program, program),
                                  limits);
}

}  // namespace udl::props
