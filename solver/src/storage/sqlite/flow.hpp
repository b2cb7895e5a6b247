// Which columns a goal's variables take their values from, as far as its rules show.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl::sqlite {

/// Two variables are connected if they are equated, or stand for one argument of an intensional
/// predicate. That covers values that a rule returns and values that it is given.
class Flow {
 public:
  /// An argument of an extensional atom or deletion.
  struct Use {
    Term atom{};
    std::size_t argument = 0;
    std::size_t clause = 0;
  };
  /// A negated atom or equation compares values, but gives none.
  enum class Negations : bool { Skip, Follow };

  /// A goal stands among the `clauses` as a rule with the head `true`.
  Flow(const Store& store, std::vector<Rule> clauses, Negations negations);

  [[nodiscard]] const std::vector<Rule>& clauses() const { return clauses_; }
  [[nodiscard]] bool is_intensional(Symbol predicate) const {
    return intensional_.contains(predicate);
  }
  /// Those of the variables that are connected with this one.
  [[nodiscard]] std::span<const Use> uses(std::size_t clause, Term variable) const;
  /// Those of each set of connected variables.
  [[nodiscard]] const std::map<std::size_t, std::vector<Use>>& all_uses() const { return uses_; }

 private:
  void add(std::size_t clause, Term part, bool negated);
  void add_atom(std::size_t clause, Term atom);
  std::size_t node(std::size_t clause, Term variable);
  void connect(std::size_t one, std::size_t other);
  [[nodiscard]] std::size_t root(std::size_t node) const;

  const Store& store_;
  std::vector<Rule> clauses_;
  Negations negations_;
  std::set<Symbol> intensional_;
  std::set<std::tuple<std::size_t, Term, bool>> visited_;
  std::map<std::pair<std::size_t, Term>, std::size_t> variables_;
  /// The first variable seen at each argument of an intensional predicate.
  std::map<std::pair<Symbol, std::size_t>, std::size_t> arguments_;
  mutable std::vector<std::size_t> parents_;
  std::vector<Use> found_;
  std::map<std::size_t, std::vector<Use>> uses_;
};

}  // namespace udl::sqlite
