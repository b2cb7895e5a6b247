// The pass prune-updates. An insertion and a deletion *clash* if they have a common instance. Only
// those can make a derivation inconsistent, so a test need not list the others.
//
//   done(X) :- -state(X, open), +state(X, closed), task(X).       ?- not done(a).
//
// Here nothing clashes, and the rows of `done` carry no update sets.
#pragma once

#include <boost/dynamic_bitset.hpp>

#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "solver/src/clauses/clause.hpp"
#include "solver/src/constraints/pattern_index.hpp"
#include "solver/src/engine/flat_program.hpp"
#include "solver/src/engine/passed_constants.hpp"
#include "solver/src/engine/passes.hpp"

namespace udl::engine {

/// Which of a derivation's updates its row carries as a set. The others play no part in finding it.
struct Carried {
  enum class Extent : std::uint8_t {
    Nothing,
    /// As Clashing, but only those of the facts that are known to be in conflict.
    Conflicting,
    /// Those that undo an instance of one of the `opponents`.
    Clashing,
    Everything,
  };
  Extent extent = Extent::Nothing;
  /// A bit for each update of the rules that clashes with any.
  boost::dynamic_bitset<> opponents{};

  [[nodiscard]] bool any() const { return extent != Extent::Nothing; }
  friend bool operator==(const Carried&, const Carried&) = default;
  friend std::strong_ordering operator<=>(const Carried&, const Carried&) = default;
};

class Clashes {
 public:
  Clashes(Store& store, const FlatProgram& flat, const Dependencies& dependencies,
          const Passes& passes, const Limits& limits);

  /// Whether an answer of the predicate can have updates.
  [[nodiscard]] bool has_updates(Symbol predicate) const;
  /// Whether it reaches both of two updates that clash.
  [[nodiscard]] bool can_be_inconsistent(Symbol predicate) const;

  /// What tells the consistent derivations of each of these predicates from the others.
  [[nodiscard]] Carried to_decide(std::span<const Symbol> predicates) const;
  /// The same, if no facts but these can be in conflict.
  [[nodiscard]] Carried to_decide_conflicts(std::span<const Term> facts) const;
  /// The part of `carried` that the answers of the predicate can bring.
  [[nodiscard]] Carried share_of(Symbol predicate, const Carried& carried) const;
  /// Whether an update, or an instance of it, may be among those carried.
  [[nodiscard]] bool includes(const Carried& carried, Kind kind, Term atom) const;
  /// Shows the updates that clash with nothing.
  void show() const;

 private:
  /// An update, as the head of a clause with the disequalities that its rule puts on its arguments.
  struct Pattern {
    Term update{};
    clauses::Clause clause{};
    /// For each argument, given what calls pass to its rule.
    std::vector<Choices> choices{};
    /// Whether the clause says no more than its constants do.
    bool is_plain = false;
    std::optional<std::size_t> bit{};
    /// The bits of those that it clashes with.
    std::vector<std::size_t> opponents{};
  };
  /// The insertions into a predicate, or the deletions from it.
  struct Side {
    constraints::PatternIndex index;
    std::vector<Pattern*> patterns{};
  };
  /// What the answers of a stratum can bring. Its predicates call one another, so they share it.
  struct Reach {
    bool has_updates = false;
    boost::dynamic_bitset<> updates{};
    boost::dynamic_bitset<> opponents{};
  };

  const Pattern* add_pattern(Term update, Term test, const std::vector<Choices>& choices);
  void find_opponents(Pattern& insertion, const Limits& limits);
  void add_reach(const Rule& rule, std::span<const Pattern* const> patterns, Reach& reach) const;
  /// Whether `accepts` holds for a pattern of this kind whose constants agree with the atom's.
  bool any_match(Kind kind, Term atom, Callback<bool(Pattern&)> accepts) const;
  /// Null if it has no rules, or its stratum is not done yet.
  [[nodiscard]] const Reach* reach_of(Symbol predicate) const;

  Store& store_;
  const Dependencies& dependencies_;
  const Passes& passes_;
  /// By the kind, the predicate, all the arguments in the clause and the choices, so variants are
  /// listed once.
  std::map<std::tuple<Kind, Symbol, std::vector<Term>, std::vector<Choices>>, Pattern> patterns_;
  std::map<std::pair<Kind, Symbol>, Side> sides_;
  std::size_t bits_ = 0;
  std::vector<Reach> of_stratum_;
};

}  // namespace udl::engine
