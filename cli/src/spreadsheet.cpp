#include "cli/src/spreadsheet.hpp"

#include <utility>

#include "cli/src/console.hpp"
#include "udl/solver/files.hpp"

namespace udl::cli {

void Spreadsheet::declare(Arguments& arguments) {
  arguments.flag("--csv", wanted_, "The answers as a table for a spreadsheet");
}

bool Spreadsheet::wanted(ResultFormat other) const {
  if (wanted_ && (other.json || other.count)) {
    throw InputError("--csv goes with neither --json nor --count");
  }
  return wanted_;
}

void Spreadsheet::print_table(const Store& store, const Goal& goal, Answers& answers,
                              std::size_t threads) {
  print(std::exchange(first_, false) ? "" : "\n");
  list_as_csv(store, goal, answers, standard_output(threads));
}

}  // namespace udl::cli
