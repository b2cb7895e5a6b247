// Turns adorned rules into the core's clauses. A version with bound arguments gets a relation of
// the values that are asked for, and one that carries updates gets a last column for their set.
//
//   path(X, Z) :- +used(Y, Z), path(X, Y), edge(Y, Z).       ?- path(a, Z).
//
//   asked(a).
//   path(X, Z, S) :- asked(X), path(X, Y, T), edge(Y, Z), S = T + {+used(Y, Z)}.
#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "solver/src/engine/adorn.hpp"
#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/update_sets.hpp"

namespace udl::engine {

/// The core's plan, and what its parts stand for.
struct Plan {
  datalog::Plan core{};
  /// For each clause.
  std::vector<SourceRule> sources{};
  /// For each version, the relation of its answers. Those come first, in the same order.
  [[nodiscard]] static datalog::RelationId relation_of(std::size_t version) {
    return datalog::RelationId{static_cast<std::uint32_t>(version)};
  }
  /// For each version with bound arguments, the relation of the values that are asked for.
  std::map<std::size_t, datalog::RelationId> asked{};
  /// For each adorned rule, the index of its clause, whose first positive atoms are its steps.
  std::vector<std::size_t> clause_of_rule{};

  datalog::RelationId add_relation(datalog::Relation relation) {
    core.relations.push_back(std::move(relation));
    return relation_of(core.relations.size() - 1);
  }

  void add_clause(datalog::Clause clause, SourceRule source) {
    core.clauses.push_back(std::move(clause));
    sources.push_back(source);
  }
};

/// The plan refers to `universe`, the rows of the universe's constants, and to `update_sets`.
Plan make_plan(Store& store, const FlatProgram& flat, const Adorned& adorned, const Rows& universe,
               UpdateSets& update_sets);

}  // namespace udl::engine
