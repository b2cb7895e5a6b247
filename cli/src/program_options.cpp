#include "cli/src/program_options.hpp"

#include <algorithm>
#include <utility>

#include "cli/src/console.hpp"
#include "kernel/src/clauses.hpp"
#include "solver/src/analysis/dependencies.hpp"
#include "solver/src/analysis/warnings.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/files.hpp"

namespace udl::cli {

void ProgramOptions::declare(Arguments& arguments) {
  arguments.list("FILE", files_, "The files of the program; - is standard input");
  arguments.list("--goal BODY", goals_, "A goal in place of the files' own; may repeat");
  arguments.list("--facts DIR", fact_folders_, "Load DIR/NAME.facts, .tsv or .csv as facts");
  universe_.declare(arguments);
}

Program ProgramOptions::load(Store& store) const {
  if (files_.empty() && goals_.empty()) {
    throw InputError("no program: name a file, or - for standard input");
  }
  std::vector<Source> sources;
  std::ranges::transform(files_, std::back_inserter(sources), read_file);
  Program program = parse_program(store, std::move(sources));
  if (!goals_.empty()) {
    program.goals.clear();
    for (const std::string& goal : goals_) {
      program.goals.push_back(parse_goal(store, goal, "--goal"));
    }
  }
  universe_.apply_listed(store, program);
  check_predicates(store, program, program.goals);
  report(load_facts(store, program, fact_folders_));
  universe_.apply_finite(store, program);
  check_well_formed(store, program, program.goals);
  const Dependencies stratified(store, program.rules);
  report(warnings(store, program));
  return program;
}

void require_goal(const Program& program) {
  if (program.goals.empty()) {
    throw InputError("no goal: write one as '?- BODY.', or give --goal 'BODY'");
  }
}

}  // namespace udl::cli
