// The form of program on which the passes before magic-sets work.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "solver/src/analysis/bindings.hpp"
#include "solver/src/analysis/fresh_names.hpp"
#include "udl/kernel/program.hpp"

namespace udl::engine {

/// A rule's index in the user's program. None for the goal.
using SourceRule = std::optional<std::size_t>;

/// A predicate with the same answers as another, quicker when just the `start` arguments are known.
struct Reversal {
  Symbol predicate{};
  Adornment start{};
};

struct TableIndex;
class Facts;
class Kept;

/// Where the rows of one of the user's predicates come from.
enum class Supply : std::uint8_t {
  Facts,
  Rules,
  /// A workspace has them all, so its rules are left out and it counts as extensional.
  Kept,
};

struct FlatProgram {
  const Program* source = nullptr;
  FreshNames names;
  /// Its answers are the goal's.
  Term goal{};
  /// Each test is a conjunction of disequalities and negated atoms.
  std::vector<Rule> rules{};
  /// For each rule, what it came from.
  std::vector<SourceRule> sources{};
  /// The atoms in the rules of these predicates are tests: they bring no updates.
  std::set<Symbol> test_predicates{};
  std::map<Symbol, Reversal> reversals{};
  /// The facts of intensional predicates, each under a new extensional name.
  Database own_facts{};
  /// The user's predicates that the goal needs.
  std::map<Symbol, Supply> needed{};
  /// As in Query.
  Facts* facts = nullptr;
  Kept* kept = nullptr;

  void add(Rule rule, SourceRule from) {
    rules.push_back(std::move(rule));
    sources.push_back(from);
  }

  /// None for a predicate that the engine made.
  [[nodiscard]] std::optional<Supply> supply_of(Symbol predicate) const;
  /// Null if there are none.
  [[nodiscard]] const Rows* facts_of(Symbol predicate) const;
  /// About how many facts or kept rows there are. No table is read for this.
  [[nodiscard]] std::size_t size_of(Symbol predicate) const;
  /// Null unless its facts are to be looked up in a table, where its indexes allow.
  [[nodiscard]] const std::vector<TableIndex>* indexes_of(Symbol predicate) const;
};

}  // namespace udl::engine
