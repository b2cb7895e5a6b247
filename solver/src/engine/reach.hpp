// Which extensional predicates the answers of each predicate can insert into and delete from.
#pragma once

#include <span>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "solver/src/engine/flat_program.hpp"

namespace udl::engine {

/// Ascending, without repeats.
using PredicateSet = std::vector<Symbol>;

PredicateSet intersection(const PredicateSet& left, const PredicateSet& right);

class Reach {
 public:
  Reach(const Store& store, const FlatProgram& flat, const Dependencies& dependencies);

  [[nodiscard]] PredicateSet updated_by(Symbol predicate) const;
  /// Those that it can both insert into and delete from. No others can make it inconsistent.
  [[nodiscard]] PredicateSet contested_by(Symbol predicate) const;

 private:
  struct Updated {
    PredicateSet inserted;
    PredicateSet deleted;
  };

  void add_rule(const Store& store, const Rule& rule, Updated& updated) const;
  /// Null if it has no rules, or its stratum is not done yet.
  [[nodiscard]] const Updated* find(Symbol predicate) const;

  const Dependencies& dependencies_;
  std::vector<Updated> of_stratum_;
};

}  // namespace udl::engine
