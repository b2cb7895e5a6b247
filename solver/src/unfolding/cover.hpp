// Whether some rules make another one needless: the test for T-stability, and for containment.
#pragma once

#include <cstdint>
#include <span>

#include "solver/src/unfolding/clause.hpp"
#include "solver/src/unfolding/effort.hpp"
#include "solver/src/unfolding/matcher.hpp"
#include "solver/src/unfolding/pattern.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::unfolding {

using Rivals = std::span<const Pattern* const>;

/// Each of the three tests of cover is sound, and finds more than the one before.
class Cover {
 public:
  Cover(const Universe& universe, Effort& effort)
      : universe_(universe), effort_(effort), matcher_(effort) {}

  [[nodiscard]] Effort& effort() const { return effort_; }

  [[nodiscard]] const Universe& universe() const { return universe_; }

  /// Whether it has a ground instance with true disequalities, consistent updates, and no atom that
  /// is both needed and negated.
  bool is_solvable(const Clause& clause);

  /// Whether one rival maps into the clause as it stands, or the clause is plainly unsolvable.
  bool at_sight(const Clause& clause, Rivals rivals);
  bool at_sight(const Case& whole, Rivals rivals);

  /// Whether each consistent ground instance of the clause has an instance of a rival with the same
  /// head, the same update set and a subset of its body literals.
  bool by_instances(const Clause& clause, Rivals rivals);

  /// Also tells apart the databases that have an atom from those that lack it, so that
  /// `e(X), f(X)` and `e(X), not f(X)` together cover `e(X)`. `lenient` holds the same rivals
  /// under Negation::Absent, or none if that is not wanted.
  bool on_all_databases(const Clause& clause, Rivals rivals, Rivals lenient);

 private:
  const Universe& universe_;
  Effort& effort_;
  Matcher matcher_;
};

}  // namespace udl::unfolding
