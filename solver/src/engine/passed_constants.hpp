// The constants that calls pass to the arguments of a predicate, where they pass nothing else.
//
//   move(X, From, To) :- -state(X, From), +state(X, To).
//   close(X) :- task(X), move(X, open, closed).               From is open, and To is closed
//
// A variable of a tested atom passes any value, whatever its rule is passed. So a test is right in
// every row of its rule, also in one that this goal does not ask for and a later one reads.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "solver/src/engine/flat_program.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::engine {

/// The constants that a term can stand for. None means any value.
using Choices = std::optional<std::set<Term>>;

bool overlap(const Choices& left, const Choices& right);

class PassedConstants {
 public:
  PassedConstants(const Store& store, const FlatProgram& flat, const Dependencies& dependencies,
                  const Limits& limits);

  /// For each argument of an atom or update in the rule's body.
  [[nodiscard]] std::vector<Choices> choices_in(const Rule& rule, Term part) const;

 private:
  void start_stratum(const Stratum& stratum);
  /// Adds the predicates that are passed something new to `widened`.
  void pass_on(const Rule& rule, std::vector<Symbol>& widened);
  [[nodiscard]] std::vector<Choices> choices_of(Term part,
                                                const std::map<Term, Choices>& variables) const;
  [[nodiscard]] std::map<Term, Choices> head_variables(const Rule& rule) const;

  const Store& store_;
  const FlatProgram& flat_;
  const Dependencies& dependencies_;
  std::map<Symbol, std::vector<Choices>> arguments_;
};

}  // namespace udl::engine
