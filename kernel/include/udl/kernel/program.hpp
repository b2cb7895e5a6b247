#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "udl/kernel/database.hpp"
#include "udl/kernel/error.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl {

/// Where a clause was written. Empty for one that was built.
struct Origin {
  Location start{};
  /// The offsets of its variables, constants, atoms and updates.
  std::vector<std::pair<Term, std::size_t>> mentions{};

  /// The first mention of `term`, or else the start.
  [[nodiscard]] Location of(Term term) const;
};

struct Body {
  /// The positive atoms, whose answers bring their updates along.
  std::vector<Term> atoms{};
  std::vector<Term> updates{};
  /// The conjunction of all else: comparisons, negations, quantified and parenthesised formulas.
  /// An atom in here brings no updates, and counts as negated for stratification.
  Term test = truth;

  friend bool operator==(const Body&, const Body&) = default;
};

struct Rule {
  Term head{};
  Body body{};
  Origin origin{};
};

struct Goal {
  Body body{};
  /// The reported variables.
  std::vector<Term> variables{};
  /// As the user wrote it, on one line. Empty for a goal that was built.
  std::string text{};
  Origin origin{};
};

/// An `#input` directive.
struct Input {
  Symbol predicate{};
  /// As written: relative to the source of `location`.
  std::string path{};
  /// The header names of the columns to read. None if the file has no header.
  std::vector<std::string> columns{};
  Location location{};
};

/// A `#table` directive.
struct TableBinding {
  Symbol predicate{};
  /// A table or view of the database.
  std::string table{};
  /// The columns that hold the arguments. None for all of them, in order.
  std::vector<std::string> columns{};
  Location location{};
};

struct Program {
  Universe universe{};
  /// The rules of the intensional predicates, their facts among them.
  std::vector<Rule> rules{};
  /// The state of the extensional predicates.
  Database facts{};
  std::vector<Goal> goals{};
  std::vector<Input> inputs{};
  /// What it was read from, so that a message can point at a fact.
  std::vector<std::shared_ptr<const Source>> sources{};
  /// At most one for each predicate. Only a database heeds them.
  std::vector<TableBinding> tables{};
};

}  // namespace udl
