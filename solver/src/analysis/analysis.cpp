#include "udl/solver/analysis.hpp"

#include <utility>

#include "kernel/internal/programs.hpp"
#include "solver/internal/dependencies.hpp"

namespace udl {

void check_program(const Store& store, const Program& program, std::span<const Goal> goals) {
  check_well_formed(store, program, goals);
  const Dependencies stratified(store, program.rules);
}

Stratification stratify(const Store& store, const Program& program) {
  const Dependencies dependencies(store, program.rules);
  Stratification result;
  for (Stratum& stratum : dependencies.fewest_strata()) {
    for (const Symbol predicate : stratum.predicates) {
      if (dependencies.strata()[dependencies.stratum_of(predicate)].recursive) {
        result.recursive.push_back(predicate);
      }
    }
    result.strata.push_back(std::move(stratum.predicates));
  }
  return result;
}

}  // namespace udl
