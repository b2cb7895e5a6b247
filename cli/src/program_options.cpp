#include "cli/src/program_options.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <tuple>
#include <utility>

#include "cli/src/console.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"
#include "udl/solver/files.hpp"

namespace udl::cli {
namespace {

/// Names the first few constants that `universe` lists and `other` does not.
void warn_of_extra(const Store& store, std::string_view verb, const Universe& universe,
                   const Universe& other) {
  constexpr std::size_t most_shown = 8;
  std::vector<Term> extra;
  for (const Symbol constant : universe.constants()) {
    if (!other.is_finite() || !other.contains(constant)) {
      extra.push_back(as_constant(constant));
    }
  }
  if (!extra.empty()) {
    const std::size_t shown = std::min(extra.size(), most_shown);
    report(
        fmt::format("warning: this universe is not the one that the files give: it {} {}{}", verb,
                    to_string(store, std::span(extra).first(shown)),
                    shown < extra.size() ? fmt::format(" and {} more", extra.size() - shown) : ""));
  }
}

}  // namespace

Program OpenProgram::snapshot(std::span<const Goal> goals, const Limits& limits) && {
  return database ? database->snapshot(program, goals, limits) : std::move(program);
}

Workspace OpenProgram::workspace(Store& store, const WorkspaceOptions& options) {
  return database ? Workspace(store, std::move(program), *database, options)
                  : Workspace(store, std::move(program), options);
}

void DatabaseFileOptions::declare(Arguments& arguments) {
  arguments.option("--db FILE", path_, "The SQLite file that keeps the facts");
  arguments.seconds("--wait SECONDS", wait_, "How long to wait for a locked --db (default 10)");
  arguments.option("--null TEXT", null_, "The constant for NULL in --db (default null)");
  arguments.flag("--foreign-keys", foreign_keys_, "Enforce the foreign keys of --db");
}

std::optional<DatabaseFile> DatabaseFileOptions::open(Store& store, bool finite) const {
  if (!path_) {
    return std::nullopt;
  }
  DatabaseOptions options{
      .finite = finite, .foreign_keys = foreign_keys_, .on_warning = [](const Diagnostic& warning) {
        report(to_string(warning));
      }};
  options.null_text = null_.value_or(options.null_text);
  if (wait_) {
    options.wait =
        std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(*wait_));
  }
  return DatabaseFile(store, *path_, options);
}

void DatabaseFileOptions::require_existing() const {
  if (path_ && access(path_->c_str(), F_OK) != 0 && errno == ENOENT) {
    throw InputError("database " + *path_ + ": there is no such file; 'udl run --db' makes one");
  }
}

void ProgramOptions::declare(Arguments& arguments) {
  arguments.list("--goal BODY", goals_, "A goal in place of the files' own; may repeat");
  declare_without_goals(arguments);
}

void ProgramOptions::declare_without_goals(Arguments& arguments) {
  arguments.list("FILE", files_, "The files of the program; - is standard input");
  arguments.list("--facts DIR", fact_folders_, "Load DIR/NAME.facts, .tsv or .csv as facts");
  arguments.option("--encoding NAME", encoding_, "The code page of files that are not UTF-8");
  database_.declare(arguments);
  universe_.declare(arguments);
}

Program ProgramOptions::load(Store& store, const Limits& limits) const {
  require_program();
  database_.require_existing();
  return open(store, limits).snapshot({}, limits);
}

Program ProgramOptions::load_for_goals(Store& store, const Limits& limits,
                                       std::size_t threads) const {
  OpenProgram opened = open_for_goals(store, limits, threads);
  const std::span<const Goal> goals = opened.program.goals;
  return std::move(opened).snapshot(goals, limits);
}

OpenProgram ProgramOptions::open_for_goals(Store& store, const Limits& limits,
                                           std::size_t threads) const {
  require_program();
  database_.require_existing();
  OpenProgram opened = open(store, limits, threads);
  require_goal(opened.program);
  return opened;
}

OpenProgram ProgramOptions::open(Store& store, const Limits& limits, std::size_t threads) const {
  OpenProgram opened{parse(store), database_.open(store, universe_.wants_finite())};
  opened.encoding = encoding_.value_or("");
  Program& program = opened.program;
  if (opened.database) {
    report(opened.database->load_facts(program, fact_folders_, limits, opened.encoding));
    opened.finite = universe_.wants_finite();
  } else {
    report(load_facts(store, program, fact_folders_, limits, threads, opened.encoding));
    universe_.apply_finite(store, program);
  }
  if (allows_no_facts_ && program.facts.empty()) {
    for (const auto& [name, predicate] : predicates_of(store, program)) {
      if (!predicate.intensional) {
        program.facts.emplace(name, Rows(predicate.arity));
      }
    }
  }
  report(warnings(store, program));
  return opened;
}

void ProgramOptions::warn_of_other_constants(Store& store, const Program& loaded,
                                             const Limits& limits) const {
  if (!universe_.wants_finite() || !has_files()) {
    return;
  }
  std::vector<Source> sources;
  for (const auto& source : loaded.sources) {
    sources.push_back(*source);
  }
  Program own = parse_program(store, std::move(sources));
  if (own.universe.is_finite()) {
    return;
  }
  if (std::optional<DatabaseFile> database = database_.open(store, true)) {
    std::ignore = database->load_facts(own, fact_folders_, limits, encoding_.value_or(""));
    own = database->snapshot(own, {}, limits);
  } else {
    std::ignore = load_facts(store, own, fact_folders_, limits, 1, encoding_.value_or(""));
  }
  const std::vector<Symbol> constants = constants_of(store, own);
  if (!own.universe.is_finite() && !constants.empty()) {
    own.universe = Universe::finite(constants);
  }
  warn_of_extra(store, "lacks", own.universe, loaded.universe);
  warn_of_extra(store, "also has", loaded.universe, own.universe);
}

void ProgramOptions::require_program() const {
  if (files_.empty() && goals_.empty()) {
    throw InputError("no program: name a file, or - for standard input");
  }
}

/// Finds the faults of the text before any time is spent on data.
Program ProgramOptions::parse(Store& store) const {
  std::vector<Source> sources;
  for (const std::string& file : files_) {
    sources.push_back(read_file(file, encoding_.value_or("")));
  }
  Program program = parse_program(store, std::move(sources));
  if (!goals_.empty()) {
    program.goals.clear();
    for (const std::string& goal : goals_) {
      program.goals.push_back(parse_goal(store, goal, "--goal"));
    }
  }
  universe_.apply_listed(store, program, allows_other_universe_);
  check_program(store, program, program.goals);
  return program;
}

void require_goal(const Program& program) {
  if (program.goals.empty()) {
    throw InputError("no goal: write one as '?- BODY.', or give --goal 'BODY'");
  }
}

}  // namespace udl::cli
