// The ground meaning of rules over a finite domain: every answer is listed, with its updates.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "udl/props/reference.hpp"

namespace udl::props {

/// Variables and their values. A later entry hides an earlier one.
using Assignment = std::vector<std::pair<Term, Symbol>>;

/// A constant itself, or the value of a variable if it has one.
std::optional<Symbol> value_of(Term leaf, const Assignment& assignment);

/// Whether no fact is both inserted and deleted by these ground updates, which are in order of id.
bool is_consistent(Store& store, std::span<const Term> updates);

class GroundModel {
 public:
  /// Variables range over `domain`. Each partial instance tried counts against `limits.max_rows`.
  GroundModel(Store& store, std::vector<Symbol> domain, const Limits& limits);

  void add_facts(Symbol predicate, const Rows& rows);
  /// Applies the rules until they yield nothing new. What their tests read must be complete.
  void close(std::span<const Rule> rules);
  void forget(Symbol predicate) { relations_.erase(predicate); }

  /// The values of `outputs` and the updates, in each consistent instance of the body that holds.
  GroundAnswers solve(const Body& body, std::span<const Term> outputs);
  /// The assignment covers the formula's free variables.
  bool holds(Term formula, Assignment& assignment);

  /// In the order in which they were found.
  std::span<const GroundAnswer* const> answers_of(Symbol predicate);
  /// A list that holds all the answers that match the atom, and perhaps others.
  std::span<const GroundAnswer* const> candidates(Term atom, const Assignment& assignment);
  [[nodiscard]] const std::vector<Symbol>& domain() const { return domain_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  /// Whether some instance was left out for its inconsistent updates alone.
  [[nodiscard]] bool has_dropped_instances() const { return has_dropped_instances_; }

 private:
  struct Relation {
    GroundAnswers answers;
    std::vector<const GroundAnswer*> all;
    /// By column and value.
    boost::unordered_flat_map<std::pair<std::size_t, Symbol>, std::vector<const GroundAnswer*>>
        having;
  };
  struct Search;

  void add(Symbol predicate, GroundAnswer answer);
  void step();
  void join(Search& search, std::size_t joined);
  void complete(Search& search);
  void yield(Search& search);
  bool is_witnessed(Term variable, Term body, bool wanted, Assignment& assignment);

  Store* store_;
  std::vector<Symbol> domain_;
  const Limits* limits_;
  std::map<Symbol, Relation> relations_;
  std::size_t steps_ = 0;
  bool has_dropped_instances_ = false;
};

}  // namespace udl::props
