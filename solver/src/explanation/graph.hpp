// An explanation as data. Its nodes refer to each other by index, so what is shared is there once,
// and nothing nests.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "udl/solver/explain.hpp"

namespace udl::explanation {

/// A fact, or a ground instance of a rule or of the goal.
struct Inference {
  /// None for the goal.
  std::optional<Term> atom{};
  /// An index into Program::rules. None for a fact and for the goal.
  std::optional<std::size_t> rule{};
  /// A value for each free variable.
  Substitution values{};
  /// For each positive atom, an earlier inference.
  std::vector<std::size_t> premises{};
  std::vector<Term> tests{};
  std::vector<Term> updates{};
};

struct DerivedAnswer {
  /// The goal's inference, and the values that it gives the reported variables.
  std::size_t inference = 0;
  Substitution values{};
  /// Those of its whole derivation.
  std::vector<Term> updates{};
  /// If the answer is one example of many: what they all satisfy.
  std::optional<Term> constraint{};
  /// If the goal aborts: the update that this answer is shown for.
  std::optional<Term> culprit{};
};

enum class Cause : std::uint8_t { Head, Atom, Test, Conflict };

/// Why one rule does not yield an atom, or why the goal's body has no instance.
struct FailedRule {
  /// None for the goal.
  std::optional<std::size_t> rule{};
  Cause cause = Cause::Head;
  /// The items of the body that hold together, with the head's values put in.
  std::vector<Term> held{};
  /// For how many values of their variables they do: SIZE_MAX for that many or more, and none for
  /// infinitely many.
  std::optional<std::size_t> solutions{};
  Substitution example{};
  /// The item that then never holds, and the same with the example put in.
  /// For a conflict, both are the fact that would be inserted and deleted.
  Term blocked{};
  Term instance{};
  /// The values of quantified variables that make a test false.
  Substitution counterexample{};
  /// What holds and what fails, to that effect. For a conflict, the rule's own inference.
  std::vector<std::size_t> inferences{};
  std::vector<std::size_t> failures{};
};

/// An atom, perhaps with variables, that has no answer.
struct Failure {
  Term atom{};
  /// Whether its predicate has facts, or is extensional. None of them matches.
  bool stored = false;
  /// Whether its rules were left unexamined, at ExplainOptions::depth.
  bool cut = false;
  /// One for each rule that is not a ground fact.
  std::vector<FailedRule> rules{};
};

struct CitedRule {
  std::string text{};
  Location start{};
  /// `file:line`; with the column if the line has several rules; `rule N` for one that was built.
  std::string place{};
};

struct Graph {
  std::string goal{};
  /// What the transaction would do.
  std::optional<Abort> abort{};
  std::size_t answers = 0;
  std::size_t insertions = 0;
  std::size_t deletions = 0;

  /// The first answers; or both sides of a conflict; or one with an update that is not ground.
  std::vector<DerivedAnswer> derived{};
  /// If the goal has no answer.
  std::optional<FailedRule> failed_goal{};
  std::vector<Inference> inferences{};
  std::vector<Failure> failures{};
  /// By their index in Program::rules.
  std::map<std::size_t, CitedRule> rules{};
  /// The constants that stand for any that the program does not name.
  std::vector<Term> unnamed{};

  /// Those of the goal and of all failures.
  [[nodiscard]] std::vector<const FailedRule*> failed_rules() const;
};

/// What `explain` wraps.
[[nodiscard]] Graph graph_of(Store& store, const Program& program, const Goal& goal,
                             const Options& options = {}, const ExplainOptions& extent = {});

}  // namespace udl::explanation
