// Satisfies clauses of assumptions by conflict-driven clause learning, with a SetForm as the
// theory: DPLL(T) of Nieuwenhuis, Oliveras and Tinelli. As in BerkMin, each decision is taken from
// a clause that does not hold yet, so nothing is assumed that no clause asks for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/constraints/set_form.hpp"

namespace udl::constraints {

/// A Boolean variable, or its negation.
enum class Choice : std::uint32_t {};

constexpr Choice negated(Choice choice) { return Choice{static_cast<std::uint32_t>(choice) ^ 1U}; }

class ClauseSearch {
 public:
  /// Refers to both.
  ClauseSearch(const Context& context, SetForm& form) : context_(context), form_(form) {}

  /// A new variable. Without a meaning it is only a switch between clauses.
  Choice add_variable(const std::optional<Assumption>& meaning = std::nullopt);
  /// Other things being equal, earlier choices are tried first.
  void add_clause(std::vector<Choice> choices);

  /// Extends the form so that it is solvable and the clauses hold, if that can be done. Call once.
  bool solve();

 private:
  using ClauseIndex = std::uint32_t;
  using Choices = std::vector<Choice>;

  struct Variable {
    std::optional<Assumption> meaning{};
    /// The one of its two choices that holds.
    std::optional<Choice> taken{};
    std::size_t level = 0;
    ClauseIndex reason = 0;
    double activity = 0;
    bool is_seen = false;
  };
  struct Clause {
    /// The first two are watched.
    Choices choices;
    /// Where the search for another to watch goes on, which keeps a long clause linear.
    std::size_t resume = 2;
  };
  struct Decision {
    std::size_t trail_size;
    std::size_t clauses_held;
  };

  Variable& variable(Choice choice) { return variables_[static_cast<std::size_t>(choice) / 2]; }
  std::vector<ClauseIndex>& watches(Choice choice) {
    return watches_[static_cast<std::size_t>(choice)];
  }
  bool holds(Choice choice) { return variable(choice).taken == choice; }
  bool fails(Choice choice) { return holds(negated(choice)); }
  Assumption meaning(Choice choice);

  ClauseIndex keep(Choices choices);
  void take(Choice choice, ClauseIndex reason);
  void backtrack(std::size_t level);
  std::optional<Choice> implied_choice();
  std::optional<Choice> next_decision();
  std::optional<Choice> best_open_choice(const Clause& clause);

  // Each gives a clause of which every choice fails, if it finds one.
  std::optional<Choices> propagate();
  std::optional<Choices> visit_watches(Choice failed);
  bool watch_another(ClauseIndex index);
  std::optional<Choices> assume_trail();

  /// A clause against a few of the assumed choices that cannot hold together.
  Choices explain(bool by_solving);
  void blame(std::span<const Choice> suspects, bool by_solving, Choices& blamed);
  bool can_assume(std::span<const Choice> choices, bool by_solving);

  /// False if the conflict needs no decision, so that there is no solution.
  bool learn_from(Choices conflict);
  Choices first_implication_point(const Choices& conflict);
  void latest_first(std::span<Choice> choices);
  void restart();

  const Context& context_;
  SetForm& form_;
  std::vector<Variable> variables_;
  std::vector<Clause> clauses_;
  std::vector<std::vector<ClauseIndex>> watches_;
  /// The clauses after these are learned.
  std::size_t given_clauses_ = 0;
  /// The given clauses before this one hold.
  std::size_t clauses_held_ = 0;
  bool is_refuted_ = false;

  Choices trail_;
  std::vector<Decision> decisions_;
  /// How much of the trail the clauses have seen, and how much the form has.
  std::size_t propagated_ = 0;
  std::size_t in_form_ = 0;
  double bump_ = 1;
};

}  // namespace udl::constraints
