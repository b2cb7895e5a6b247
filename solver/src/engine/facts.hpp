// Where the engine gets the extensional relations.
#pragma once

#include <cstddef>

#include "udl/kernel/database.hpp"

namespace udl::engine {

/// The facts at one moment.
class Facts {
 public:
  virtual ~Facts() = default;

  /// About how many rows the predicate has. Plans depend on it, answers do not.
  virtual std::size_t size(Symbol predicate) = 0;
  /// All its rows, perhaps with repeats, or null for none. They last until the goal is answered.
  /// The engine does not ask for them while an index of them is kept.
  virtual const Rows* rows(Symbol predicate) = 0;
};

}  // namespace udl::engine
