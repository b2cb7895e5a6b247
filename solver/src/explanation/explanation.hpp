// Why a goal has its answers, why it has none, or why it aborts, in the user's own rules.
// Parts refer to each other by index, so what is shared is there once, and nothing nests.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::explanation {

/// A fact, or a ground instance of a rule or of the goal.
struct Step {
  /// None for the goal.
  std::optional<Term> atom{};
  /// An index into Program::rules. None for a fact and for the goal.
  std::optional<std::size_t> rule{};
  /// A value for each free variable.
  Substitution values{};
  /// For each positive atom, an earlier step.
  std::vector<std::size_t> premises{};
  std::vector<Term> tests{};
  std::vector<Term> updates{};
};

struct Derivation {
  /// The goal's step, and the values that it gives the reported variables.
  std::size_t step = 0;
  Substitution answer{};
  /// Those of all its steps.
  std::vector<Term> updates{};
  /// If the answer is one example of many: what they all satisfy.
  std::optional<Term> constraint{};
  /// If the goal aborts: the update that this derivation is shown for.
  std::optional<Term> culprit{};
};

enum class Cause : std::uint8_t { Head, Atom, Test, Conflict };

/// Why one rule does not yield an atom, or why the goal's body has no instance.
struct Attempt {
  /// None for the goal.
  std::optional<std::size_t> rule{};
  Cause cause = Cause::Head;
  /// The items of the body that hold together, with the head's values put in.
  std::vector<Term> held{};
  /// For how many values of their variables they do. None for infinitely many.
  std::optional<std::size_t> ways{};
  Substitution example{};
  /// The item that then never holds, and the same with the example put in.
  /// For a conflict, both are the fact that would be inserted and deleted.
  Term blocked{};
  Term instance{};
  /// The values of quantified variables that make a test false.
  Substitution counterexample{};
  /// What holds and what fails, to that effect. For a conflict, the rule's own step.
  std::vector<std::size_t> steps{};
  std::vector<std::size_t> failures{};
};

/// An atom, perhaps with variables, that has no answer.
struct Failure {
  Term atom{};
  /// Whether its predicate has facts, or is extensional. None of them matches.
  bool stored = false;
  /// Whether its rules were left unexamined, at Extent::depth.
  bool cut = false;
  /// One for each rule that is not a ground fact.
  std::vector<Attempt> attempts{};
};

struct Explanation {
  /// What the transaction would do.
  std::optional<Abort> abort{};
  std::size_t answers = 0;
  std::size_t insertions = 0;
  std::size_t deletions = 0;

  /// Of the first answers; or of both sides of a conflict; or of an update that is not ground.
  std::vector<Derivation> derivations{};
  /// If the goal has no answer.
  std::optional<Attempt> attempt{};
  std::vector<Step> steps{};
  std::vector<Failure> failures{};
  /// The constants that stand for any that the program does not name.
  std::vector<Term> unnamed{};
};

struct Extent {
  /// How many answers get a derivation.
  std::size_t answers = 3;
  /// How many failing atoms are followed, one within another.
  std::size_t depth = 5;
};

/// Changes nothing, and throws as `dry_run` does.
[[nodiscard]] Explanation explain(Store& store, const Program& program, const Goal& goal,
                                  const Options& options = {}, Extent extent = {});

/// Both are whole lines: an indented tree, and a graph in Graphviz's language.
[[nodiscard]] std::string as_text(const Store& store, const Program& program, const Goal& goal,
                                  const Explanation& explanation);
[[nodiscard]] std::string as_dot(const Store& store, const Program& program, const Goal& goal,
                                 const Explanation& explanation);

}  // namespace udl::explanation
