// Prints answers and outcomes, for people or as JSON.
#pragma once

#include <span>

#include "cli/src/command.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::cli {

/// `--json` and `--count`.
struct ResultFormat {
  bool json = false;
  bool count = false;
  /// Whether the plain output starts with the goal.
  bool echo = true;
  /// Whether a commit is only what would happen.
  bool dry_run = false;
  std::size_t threads = 1;

  void declare(Arguments& arguments);
};

/// Both sort the answers if they list them.
void print_answers(const Store& store, const Goal& goal, Answers& answers, ResultFormat format);
void print_outcome(const Store& store, const Program& program, const Goal& goal, Outcome& outcome,
                   ResultFormat format);
/// The lines of the plain output that say what is inserted and deleted.
void print_changes(const Store& store, const Outcome& outcome, std::size_t threads = 1);
/// As clauses, or as the key `facts`.
void print_facts(const Store& store, const Database& facts, ResultFormat format);

}  // namespace udl::cli
