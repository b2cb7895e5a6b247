// All that the engine derives on its way to a goal's answers, for explanations and certificates.
#pragma once

#include <vector>

#include "solver/src/analysis/bindings.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::engine {

/// A predicate as it is evaluated for one way of calling it.
struct DemandedRelation {
  Symbol predicate{};
  Adornment bound{};
  /// The values of the bound arguments in each call. One empty row if none is bound.
  Rows calls{};
  /// Every answer that matches a call. There may be repeats, and atoms whose tests hold but whose
  /// derivations are all inconsistent.
  Rows rows{};
};

/// The program is well formed, and its universe is finite. Its predicates are evaluated as they are
/// written; those that the engine adds are listed too.
std::vector<DemandedRelation> demanded_relations(Store& store, const Program& program,
                                                 const Goal& goal, const Options& options);

}  // namespace udl::engine
