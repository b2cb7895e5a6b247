// Whether some rules make another one needless: the test for T-stability, and for containment.
#pragma once

#include <cstdint>
#include <span>

#include "solver/src/clauses/matcher.hpp"
#include "solver/src/unfolding/definition.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::unfolding {

/// The rules that may cover a clause.
using Subsumers = std::span<const Pattern* const>;

/// Each of the three tests of cover is sound, and finds more than the one before.
class Subsumption {
 public:
  Subsumption(const Universe& universe, Budget& budget)
      : universe_(universe), budget_(budget), matcher_(budget) {}

  [[nodiscard]] Budget& budget() const { return budget_; }

  [[nodiscard]] const Universe& universe() const { return universe_; }

  /// Whether it has a ground instance with true disequalities, consistent updates, and no atom that
  /// is both needed and negated.
  bool is_solvable(const Clause& clause);

  /// Whether one subsumer maps into the clause as it stands, or the clause is plainly unsolvable.
  bool at_sight(const Clause& clause, Subsumers subsumers);
  bool at_sight(const Subject& whole, Subsumers subsumers);

  /// Whether each consistent ground instance of the clause has an instance of a subsumer with the
  /// same head, the same update set and a subset of its body literals.
  bool by_instances(const Clause& clause, Subsumers subsumers);

  /// Also tells apart the databases that have an atom from those that lack it, so that
  /// `e(X), f(X)` and `e(X), not f(X)` together cover `e(X)`. `lenient` holds the same subsumers
  /// under Negation::Absent, or none if that is not wanted.
  bool on_all_databases(const Clause& clause, Subsumers subsumers, Subsumers lenient);

 private:
  const Universe& universe_;
  Budget& budget_;
  clauses::Matcher matcher_;
};

}  // namespace udl::unfolding
