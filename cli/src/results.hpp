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

  void declare(Arguments& arguments);
};

/// Both sort the answers if they list them.
void print_answers(const Store& store, const Goal& goal, Answers& answers, ResultFormat format);
/// `verdict` is the word for a goal that does not abort, in the plain output.
void print_outcome(const Store& store, const Program& program, const Goal& goal, Outcome& outcome,
                   ResultFormat format, std::string_view verdict = "commit");

}  // namespace udl::cli
