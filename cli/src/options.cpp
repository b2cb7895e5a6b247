#include "cli/src/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "cli/src/console.hpp"
#include "cli/src/resources.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/kernel/vocabulary.hpp"
#include "udl/solver/files.hpp"

namespace udl::cli {
namespace {

Universe universe_of_all(const std::vector<Symbol>& constants) {
  if (constants.empty()) {
    throw InputError("--finite found no constant to make a universe of; list some with --universe");
  }
  return Universe::finite(constants);
}

}  // namespace

void LimitOptions::declare(Arguments& arguments) {
  arguments.seconds("--timeout SECONDS", timeout_, "Give up after this long");
  arguments.option("--max-size N", max_size_, "Most literals in a symbolic result");
  arguments.option("--max-rows N", max_rows_, "Most ground rows in an evaluation");
}

Limits LimitOptions::limits(const std::atomic<bool>* interrupt) const {
  Limits limits{.max_size = max_size_,
                .max_rows = max_rows_,
                .interrupt = interrupt,
                .progress = show_progress};
  if (timeout_) {
    const std::chrono::duration<double> allowed(*timeout_);
    limits.deadline = std::chrono::steady_clock::now() +
                      std::chrono::duration_cast<std::chrono::nanoseconds>(allowed);
  }
  start_work(limits);
  return limits;
}

void ThreadOptions::declare(Arguments& arguments) {
  arguments.option("--threads N", threads_, "Threads to use (default: all available cores)");
}

std::size_t ThreadOptions::threads() const {
  constexpr std::uint64_t most_threads = 1024;
  if (threads_ && (*threads_ == 0 || *threads_ > most_threads)) {
    throw InputError(fmt::format("--threads takes a number from 1 to {}", most_threads));
  }
  return threads_.value_or(available_cores());
}

void UniverseOptions::declare(Arguments& arguments) {
  arguments.option("--universe a,b,c", listed_, "A finite universe of these constants");
  arguments.flag("--finite", finite_, "A finite universe of the constants in the input");
}

Universe UniverseOptions::universe_for(Store& store, std::span<const Term> terms,
                                       const Source& source, Term given) const {
  if (listed_) {
    Universe universe = parse_universe(store, *listed_, "--universe");
    check_within(store, terms, universe, std::make_shared<const Source>(source));
    return universe;
  }
  std::vector<Term> all(terms.begin(), terms.end());
  all.push_back(given);
  return finite_ ? universe_of_all(constants_and_members_of(store, all)) : Universe();
}

void UniverseOptions::apply_listed(Store& store, Program& program, bool may_replace) const {
  if (!listed_) {
    return;
  }
  const Universe listed = parse_universe(store, *listed_, "--universe");
  if (program.universe.is_finite() && !same_constants(listed, program.universe)) {
    const std::string fault = fmt::format(
        "--universe differs from the program's #universe {{{}}}, and a compiled program holds "
        "only for its own",
        to_string(store, program.universe));
    if (!may_replace) {
      throw InputError(fault);
    }
    report("warning: " + fault);
  }
  program.universe = listed;
}

void UniverseOptions::apply_finite(const Store& store, Program& program) const {
  if (finite_ && !program.universe.is_finite()) {
    program.universe = universe_of_all(constants_of(store, program));
  }
}

Source read_argument(const std::string& argument, const std::string& name) {
  return argument == "-" ? read_file(argument) : Source{name, argument};
}

Source read_file(const std::string& path, const std::string& encoding) {
  std::vector<Diagnostic> warnings;
  Source source = path == "-" ? read_standard_input(&warnings, encoding)
                              : read_source(path, &warnings, encoding);
  report(warnings);
  return source;
}

}  // namespace udl::cli
