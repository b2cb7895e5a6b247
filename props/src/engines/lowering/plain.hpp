// A program as textbook Datalog: every variable is bound by a positive atom, `not` stands on atoms
// alone, and update sets are extra arguments.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "props/src/engines/lowering/masks.hpp"
#include "props/src/engines/lowering/schema.hpp"
#include "udl/props/reference.hpp"

namespace udl::engines {

struct PlainClause {
  Term head{};
  std::vector<Term> atoms{};
  /// Each has a variable.
  std::vector<Term> comparisons{};
  /// A variable that occurs nowhere else in the clause means "none".
  std::vector<Term> negated{};
  /// A word of a mask, and the words that it is the union of.
  std::vector<std::pair<Term, std::vector<Term>>> unions{};
  /// Words that must share no bit, and words that must share one.
  std::vector<std::pair<Term, Term>> disjoint{};
  std::vector<std::pair<Term, Term>> overlapping{};
};

struct PlainPredicate {
  Symbol name{};
  /// Without the mask.
  std::size_t arity = 0;
  /// Whether an update set follows its arguments.
  bool masked = false;
  /// Whether the engine prints it.
  bool shown = false;
  /// Whether its facts are the user's data.
  bool extensional = false;
  Rows facts{};
  std::vector<PlainClause> clauses{};
};

struct PlainProgram {
  /// In the order to write them in.
  std::vector<PlainPredicate> predicates{};
  Masks masks{};
};

struct Abilities {
  bool bit_masks = true;
  /// `not e(X, _)`
  bool blanks_under_not = true;
};

/// A goal shows `answer`. With updates it also shows `insert_p`, `delete_p` and `conflict`.
/// Without goals, each intensional predicate is shown.
PlainProgram plain_program(Store& store, const Program& program, Abilities abilities,
                           const Limits& limits);

/// The atoms that a program with one goal must show.
std::vector<Term> shown_atoms(Store& store, const PlainProgram& plain,
                              const props::Expected& expected);

}  // namespace udl::engines
