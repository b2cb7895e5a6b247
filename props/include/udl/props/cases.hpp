// Random stratified programs, each with a universe, a database and a goal, and their shrinking.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

#include "udl/kernel/program.hpp"

namespace udl::props {

/// A well-formed, stratified program with exactly one goal. Its copies and shrunk forms share its
/// store, and so belong to one thread. `to_string(*store, program)` is a runnable file.
struct Case {
  std::shared_ptr<Store> store{};
  Program program{};

  [[nodiscard]] const Goal& goal() const { return program.goals.front(); }
};

enum class Universes : std::uint8_t { Open, Finite, Both };

/// What to draw far more often than usual, as far as the fragment allows it.
enum class Emphasis : std::uint8_t {
  None,
  /// Several recursive rules for a predicate, called with constants.
  Recursion,
  /// Negations stacked on each other, and read from recursive rules.
  Negation,
};

/// The size and the fragment of cases. What is switched off never occurs.
struct CaseOptions {
  /// Upper bounds, each at least 1. Cases have from half as many rules and facts up to them.
  std::size_t rules = 6;
  std::size_t constants = 4;
  std::size_t facts = 12;

  Universes universes = Universes::Both;
  bool recursion = true;
  bool negation = true;
  bool updates = true;
  bool disequalities = true;
  /// Rules with a variable that no positive atom or equality binds.
  bool unrestricted_rules = true;
  /// Disjunctions and quantifiers, as in `not e(X, _)`. They hold atoms only with `negation`.
  bool extended_bodies = true;
  bool inadmissible_goals = true;
  /// Integers, and strings with spaces, quotes and accents, rather than `a`, `b`, `c` alone.
  bool varied_constants = true;
  Emphasis emphasis = Emphasis::None;
};

/// A pure function of its arguments, on any machine and thread. `reference` answers its goal
/// without reaching a limit.
Case generate_case(const CaseOptions& options, std::uint64_t seed, std::uint64_t index);

/// A case for which `fails` still holds, and for none that is one step simpler: fewer rules, body
/// items, facts or constants, or plainer ones. `fails` sees only well-formed, stratified cases,
/// though they may leave the fragment, say by losing the atom that bound a variable.
Case shrink(const Case& failing, const std::function<bool(const Case&)>& fails);

}  // namespace udl::props
