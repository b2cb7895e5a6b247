// Which predicates depend on which, and the strata that follow from it (Definition 3).
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl {

/// An atom in the body of a rule.
struct Dependency {
  Symbol predicate{};
  /// Whether it stands in the body's test.
  bool negated = false;
  std::size_t rule = 0;
  Term atom{};
};

/// Predicates that are evaluated together.
struct Stratum {
  std::vector<Symbol> predicates;
  /// Indexes of their rules, ascending.
  std::vector<std::size_t> rules;
  bool recursive = false;
};

class Dependencies {
 public:
  /// Throws InputError, showing the cycle, if there is recursion through negation.
  Dependencies(const Store& store, std::span<const Rule> rules);

  [[nodiscard]] bool is_intensional(Symbol predicate) const { return nodes_.contains(predicate); }
  /// Indexes of its rules. None for an extensional predicate.
  [[nodiscard]] std::span<const std::size_t> rules_of(Symbol predicate) const;
  [[nodiscard]] std::span<const Dependency> dependencies_of(Symbol predicate) const;

  /// The finest stratification, bottom up, as in Example 4: one stratum for each set of mutually
  /// recursive predicates. Extensional predicates are in none.
  [[nodiscard]] const std::vector<Stratum>& strata() const { return strata_; }
  /// An intensional predicate's index in `strata()`.
  [[nodiscard]] std::size_t stratum_of(Symbol predicate) const;
  /// The coarsest stratification: a new stratum only where negation needs one.
  [[nodiscard]] std::vector<Stratum> fewest_strata() const;

  /// The predicates of `body`, and all that they depend on, extensional ones included.
  /// The search does not go on from those that are `given`.
  [[nodiscard]] std::set<Symbol> needed_by(const Body& body,
                                           const std::function<bool(Symbol)>& given = {}) const;

 private:
  struct Node {
    std::vector<std::size_t> rules;
    std::vector<Dependency> dependencies;
    std::size_t stratum = 0;
  };

  void stratify(const std::vector<Symbol>& predicates);
  void reject_negative_cycles(std::span<const Rule> rules) const;
  [[nodiscard]] std::vector<Dependency> negative_cycle(const Stratum& stratum) const;
  [[nodiscard]] std::vector<Dependency> shortest_path(Symbol from, Symbol to) const;

  const Store* store_;
  std::map<Symbol, Node> nodes_;
  std::vector<Stratum> strata_;
};

}  // namespace udl
