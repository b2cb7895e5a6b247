// The compositional semantics: a program without recursion that gives the same answers and updates
// on every database over the universe.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"

namespace udl {

enum class Stage : std::uint8_t {
  /// The T-stable semantics: positive atoms are unfolded, negations and formulas are left.
  Positive,
  /// Bodies mention extensional predicates alone. A rule may have several formulas, and large ones
  /// are not multiplied out. This can be exponentially smaller than `Complete`.
  Factored,
  /// Definition 12: each rule has at most one formula, in prenex disjunctive normal form.
  Complete,
};

struct CompileOptions {
  Stage stage = Stage::Complete;
  Limits limits{};
  /// In place of a stage: so many rounds of unfolding positive atoms (Definition 2), in any
  /// universe and with nothing simplified. The result shows the work, and is not an equivalent
  /// program: a predicate that the rounds do not reach has no rule.
  std::optional<std::size_t> rounds{};
};

/// The result has the program's universe and the compiled rules, but no facts, inputs or goals.
/// Each intensional predicate keeps a rule, if only `p(a) :- false.`, and admissible goals stay so.
/// Throws InputError for an ill-formed or unstratified program. Throws LimitReached past a limit,
/// and in the open universe for recursion that does not turn out bounded.
Program compile(Store& store, const Program& program, const CompileOptions& options = {});

/// The same for only the predicates that `goal` depends on.
Program compile(Store& store, const Program& program, const Goal& goal,
                const CompileOptions& options = {});

}  // namespace udl
