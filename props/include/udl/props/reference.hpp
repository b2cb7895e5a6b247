// What a goal must give, by the ground meaning alone. The reference judges the evaluators, so it
// keeps its own strata, matching and consistency test, and shares only the parsed program with
// them.
#pragma once

#include <compare>
#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::props {

struct GroundAnswer {
  /// The arguments of an atom, or the values of a goal's reported variables.
  std::vector<Symbol> values{};
  /// A consistent set of ground updates, in the order of their ids.
  std::vector<Term> updates{};

  friend auto operator<=>(const GroundAnswer&, const GroundAnswer&) = default;
};
using GroundAnswers = std::set<GroundAnswer>;

/// What the update phase does.
enum class Status : std::uint8_t { Commit, Conflict, NonGround };

struct Expected {
  /// The finite universe; or the constants of the program and the goal, then a few that stand for
  /// the unnamed ones: `fresh#0`, `fresh#1`, ...
  std::vector<Symbol> over{};
  /// The marking phase: every answer whose constants are all in `over`.
  GroundAnswers answers{};
  Status status = Status::Commit;
  /// Whether some derivation was left out for its inconsistent updates alone.
  bool has_inconsistent_derivations = false;
};

/// Throws InputError for recursion through negation, and LimitReached once it has tried more than
/// `limits.max_rows` partial instances of rules.
Expected reference(Store& store, const Program& program, const Goal& goal,
                   const Limits& limits = {});

/// `commit`, `conflict` or `non-ground`.
const char* to_string(Status status);

/// The ground answers over these constants that an evaluator's answers stand for. Two symbolic
/// results are equal when these are.
GroundAnswers instances(Store& store, std::span<const Answer> answers,
                        std::span<const Term> variables, const std::vector<Symbol>& over,
                        const Limits& limits = {});

/// An answer as text: its values as they are, without quotes, and its updates in source syntax.
struct SpelledAnswer {
  std::vector<std::string> values{};
  std::vector<std::string> updates{};

  friend auto operator<=>(const SpelledAnswer&, const SpelledAnswer&) = default;
};

/// In the order of their texts.
std::vector<SpelledAnswer> spelled(const Store& store, const GroundAnswers& answers);
/// `X = b, +dep_A(b)` for each answer, in the same order.
std::vector<std::string> lines_of(Store& store, const GroundAnswers& answers,
                                  std::span<const Term> variables);

}  // namespace udl::props
