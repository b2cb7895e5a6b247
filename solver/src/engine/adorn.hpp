// Finds the versions of each predicate that the roots need: one for each demand on it, and for each
// choice of the updates that its rows carry.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "solver/src/engine/analysis.hpp"
#include "solver/src/engine/body_order.hpp"

namespace udl::engine {

/// The updates that rows carry as an update set. The others play no part in finding the rows.
struct Carried {
  PredicateSet predicates{};
  /// Whether only the updates of facts that are known to be in conflict count.
  bool only_conflicts = false;

  [[nodiscard]] bool any() const { return !predicates.empty(); }
  friend auto operator<=>(const Carried&, const Carried&) = default;
};

/// A predicate of which all answers are wanted.
struct Root {
  Term atom{};
  Carried carried{};
};

struct Version {
  Symbol predicate{};
  Demand demand{};
  Carried carried{};

  friend auto operator<=>(const Version&, const Version&) = default;
};

struct AdornedRule {
  /// Indexes into FlatProgram::rules and Adorned::versions.
  std::size_t rule = 0;
  std::size_t version = 0;
  BodyOrder order{};
  /// For each step, the version that it reads. None for an extensional atom.
  std::vector<std::optional<std::size_t>> reads{};
};

struct Adorned {
  std::vector<Version> versions{};
  /// In the order of their versions.
  std::vector<AdornedRule> rules{};
  /// For each root, its version.
  std::vector<std::size_t> roots{};
};

/// In the open universe, each root is safe with nothing bound. So are the `undemanded`, which are
/// computed whole however they are called.
Adorned adorn(const Store& store, Analysis& analysis, std::span<const Root> roots,
              const std::set<Symbol>& undemanded, const Limits& limits);

}  // namespace udl::engine
