// The rules and facts that a goal depends on.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl::checker {

class Slice {
 public:
  /// An intensional predicate.
  struct Definition {
    /// Its ground facts are kept as rows, since there can be millions.
    Rows facts{};
    std::vector<const Rule*> rules{};
  };

  /// It refers to the program, which is well formed together with the goal.
  Slice(Store& store, const Program& program, const Goal& goal);

  [[nodiscard]] const Universe& universe() const { return program_.universe; }
  /// The goal, as the rule of a new predicate.
  [[nodiscard]] const Rule& goal() const { return goal_; }
  /// Null unless the predicate is intensional, and the goal depends on it.
  [[nodiscard]] const Definition* definition_of(Symbol predicate) const;
  /// Those of an extensional predicate.
  [[nodiscard]] const Rows& facts_of(Symbol predicate) const;
  /// Whether the answers of `head` list this update. A predicate that reaches the goal only through
  /// tests lists just the updates that could be in conflict.
  [[nodiscard]] bool is_listed(Term head, Term update) const;
  /// The constants of the slice, in the order of their ids.
  const std::vector<Term>& constants();

 private:
  [[nodiscard]] std::set<Symbol> reached_from_goal(bool through_tests) const;

  Store& store_;
  const Program& program_;
  Rule goal_;
  std::map<Symbol, Definition> definitions_;
  /// The predicates that the goal depends on, and those that it reaches by positive atoms alone.
  std::set<Symbol> needed_, reported_;
  /// The predicates that the needed rules update.
  std::set<Symbol> inserted_, deleted_;
  std::optional<std::vector<Term>> constants_;
  Rows no_facts_;
};

}  // namespace udl::checker
