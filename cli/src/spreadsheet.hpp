// Prints answers as CSV, for a spreadsheet.
#pragma once

#include "cli/src/command.hpp"
#include "cli/src/results.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::cli {

/// `--csv`.
class Spreadsheet {
 public:
  void declare(Arguments& arguments);
  /// Throws InputError if `other` is asked for as well.
  [[nodiscard]] bool wanted(ResultFormat other) const;

  /// One table for each call, with an empty line between them. Sorts the answers.
  void print_table(const Store& store, const Goal& goal, Answers& answers, std::size_t threads);

 private:
  bool wanted_ = false;
  bool first_ = true;
};

}  // namespace udl::cli
