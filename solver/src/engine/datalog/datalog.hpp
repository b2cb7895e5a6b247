// The engine's core evaluates plain Datalog with negation on flat rows. Demand, quantifiers and
// updates are all compiled to the clauses below before it sees them.
#pragma once

#include <array>
#include <bitset>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "udl/kernel/database.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"

namespace udl::datalog {

/// A position in Plan::relations.
enum class RelationId : std::uint32_t {};

constexpr std::size_t index_of(RelationId relation) { return static_cast<std::size_t>(relation); }

/// A count of commits.
using Time = std::uint64_t;

/// When a relation last changed, and last lost a row. Times that are too late only cost work.
struct History {
  Time changed = 0;
  Time shrunk = 0;
};

struct Contents;

struct Relation {
  /// For progress and limit messages.
  std::string name{};
  std::size_t arity = 0;
  /// The rows that it starts with, perhaps with repeats. Clauses may add to them.
  const Rows* facts = nullptr;
  /// Whether the result holds its rows.
  bool wanted = false;
  /// Told its size after each batch of derived rows, on the calling thread while no other is at
  /// work.
  std::function<void(std::size_t rows)> watch{};
  /// Where its indexes are, if they outlive the evaluation. With a primary index, they stand for
  /// `facts`. One that has clauses is whole, and goes on from its rows as continuation.hpp says.
  Contents* kept = nullptr;
  /// Of the rows that do not come from other relations.
  History history{};
};

struct Atom {
  RelationId relation{};
  /// Variables and constants. Only their identity matters, so no Store is needed to read them.
  std::vector<Term> arguments{};
};

/// `output = function(inputs)`; the instance fails if the function gives nothing. Positive atoms
/// bind the inputs, and may bind the output too, which is then compared. The function gives the
/// same for the same inputs, but only one thread at a time may call any function of a plan.
/// Its values are small numbers of its own, which need not be symbols of any store.
struct Computation {
  Term output{};
  std::vector<Term> inputs{};
  std::function<std::optional<Symbol>(std::span<const Symbol>)> function{};
};

/// Given keys, returns rows that have them, which last until the next call, or null for no rows.
/// It is called on the calling thread while no other is at work.
using Lookup = std::function<const Rows*(const Rows& keys)>;

/// Positive atoms, or the computation, bind every variable of the head and of `different`.
struct Clause {
  Atom head{};
  /// In no order that matters. There may be none.
  std::vector<Atom> positive{};
  /// A variable that nothing binds stands in just one of these, once, and means "no such row".
  std::vector<Atom> negative{};
  std::vector<std::pair<Term, Term>> different{};
  std::optional<Computation> computation{};
  /// Only a clause with a delay above 0 may negate a relation that depends on its own head. It has
  /// one positive atom, and is given each row of that once, at a moment when no clause of its
  /// component with a smaller delay has anything left to derive.
  std::size_t delay = 0;
  /// A clause with a lookup joins nothing. It gives that each row of its one positive atom once,
  /// and derives the rows that it gets back.
  Lookup lookup{};
};

/// What the core does only for speed, in the order in which it does it.
enum class Optimisation : std::uint8_t {
  SplitBodies,
  TurnClosures,
  ChooseSetColumns,
  OrderJoins,
  GenericJoin,
  JoinSets,
  SkipRepeats,
};

inline constexpr std::array<std::string_view, 7> optimisation_names{
    "split-bodies", "turn-closures", "choose-set-columns", "order-joins",
    "generic-join", "join-sets",     "skip-repeats"};

constexpr std::size_t index_of(Optimisation which) { return static_cast<std::size_t>(which); }

struct Plan {
  std::vector<Relation> relations{};
  std::vector<Clause> clauses{};
  /// The evaluation throws LimitReached once its longer joins have taken about so many steps.
  std::size_t max_steps = SIZE_MAX;
  std::bitset<optimisation_names.size()> disabled{};
  /// The text of a variable or constant. Without it, Result::shown stays empty.
  std::function<std::string(Term)> spell{};
  Time now = 0;
  /// A derived relation that would take the kept ones past so many bytes is cleared when done with.
  std::size_t bytes_to_keep = SIZE_MAX;
};

struct ClauseCost {
  std::chrono::nanoseconds time{};
  std::size_t rounds = 0;
  std::size_t rows = 0;
};

struct Result {
  /// For each relation: if it is wanted, each of its rows once, in any order.
  std::vector<Rows> rows{};
  /// For each clause.
  std::vector<ClauseCost> costs{};
  /// For each optimisation, how often it changed something, and lines that say what it did.
  std::array<std::size_t, optimisation_names.size()> fired{};
  std::array<std::string, optimisation_names.size()> shown{};
  /// As Plan::max_steps counts them.
  std::size_t steps = 0;
  /// How many kept relations went on from new rows.
  std::size_t continued = 0;
};

/// The least model, as far as the wanted relations depend on it.
Result evaluate(const Plan& plan, const Limits& limits, std::size_t threads);

}  // namespace udl::datalog
