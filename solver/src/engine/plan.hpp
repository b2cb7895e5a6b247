// The core's clauses, with what they stand for. The passes from magic-sets on work on this form.
// It names no facts: `execute` supplies those.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "solver/src/engine/analysis.hpp"
#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/update_sets.hpp"

namespace udl::engine {

using datalog::RelationId;

struct Demand {
  Adornment bound{};
  /// Whether the values are few, because no recursion has had a hand in them.
  bool few = false;

  friend auto operator<=>(const Demand&, const Demand&) = default;
};

/// A predicate, as it is called in one way.
struct Version {
  Symbol predicate{};
  Demand demand{};
  Carried carried{};

  friend auto operator<=>(const Version&, const Version&) = default;
};

struct Plan {
  struct RelationInfo {
    /// Its name where the plan is shown.
    std::string label{};
    /// Whose answers it holds, if any's.
    std::optional<Version> version{};
    /// For a version with bound arguments, the relation of the values that are asked for.
    std::optional<RelationId> magic{};
  };
  struct ClauseInfo {
    SourceRule source{};
    /// The flat rule, if the clause derives its answers.
    const Rule* rule = nullptr;
  };
  /// A relation that a workspace can keep.
  struct Whole {
    Symbol predicate{};
    RelationId relation{};
    bool has_updates = false;
  };

  datalog::Plan core{};
  /// For each relation and each clause of `core`.
  std::vector<RelationInfo> relations{};
  std::vector<ClauseInfo> clauses{};

  /// The relations that hold facts, and the constants of the finite universe.
  std::map<Symbol, RelationId> extensional{};
  std::optional<RelationId> universe{};
  /// The clauses that look up the rows of a table's version, in ascending order.
  std::vector<std::size_t> lookups{};
  /// For each table, the bound arguments of the calls that no index serves.
  std::map<Symbol, std::set<Adornment>> scans{};
  /// For each root, the relation of its rows.
  std::vector<RelationId> roots{};
  /// For each extensional predicate, the relation of the updates that collect-updates gathers.
  std::map<Symbol, RelationId> insertions{};
  std::map<Symbol, RelationId> deletions{};
  /// What the columns of update sets refer to. Null if there are none.
  std::unique_ptr<UpdateSets> update_sets{};
  std::vector<Whole> wholes{};
  /// The user's predicates that could be kept but are cut down to demands, each with its clauses.
  std::map<Symbol, std::vector<std::size_t>> demanded{};
  /// How often each label was asked for. A repeat gets a number.
  std::map<std::string, std::size_t> label_uses{};

  RelationId add_relation(std::string label, datalog::Relation relation);
  /// One that serves `of`, named after it: `prefix` goes in its label, and `role` in messages.
  RelationId add_helper(RelationId of, std::string_view prefix, std::string_view role,
                        std::size_t arity);
  void add_clause(datalog::Clause clause, ClauseInfo info);

  /// Null unless the relation holds a version's answers.
  [[nodiscard]] const Version* version_of(RelationId relation) const;
  [[nodiscard]] bool carries_updates(RelationId relation) const;
};

/// One clause a line.
std::string to_string(const Store& store, const Plan& plan);

}  // namespace udl::engine
