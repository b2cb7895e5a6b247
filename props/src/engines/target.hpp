// What we know of another engine: its language, how to start it, and how to read what it says.
//
// The exporters are judges, like the reference evaluator. They flatten bodies, solve equalities and
// pass demand by logic of their own, on purpose: a fault that they shared with udl's evaluators
// would not show. They share only the strata, and `compile` for recursion that SQL cannot express.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "props/src/process.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/props/diff.hpp"
#include "udl/props/reference.hpp"

namespace udl::engines {

/// Results, one a line, as the engine itself spells them. Their order means nothing.
using Lines = std::vector<std::string>;
using props::Files;
using props::Verdict;

/// Which statements of an SQL script to write.
struct SqlParts {
  bool facts = true;
  bool rules = true;
  bool goals = true;
  /// Those that `facts` has, for tables that are there already.
  bool indexes = false;
};

struct Request {
  Store& store;
  const Program& program;
  Limits limits{};
  SqlParts parts{};
  /// Makes it a test case. The program then has exactly one goal, and this is its result.
  const props::Expected* expected = nullptr;
};

struct Translation {
  std::string text{};
  std::vector<Diagnostic> warnings{};

  // For a test case only.
  Files data{};
  /// A TranslatedCase has them in the order of their texts.
  Lines expected{};
  /// The same results in files, for an engine that writes files.
  Files expected_files{};
};

struct Target {
  std::string_view name;
  /// Its program on PATH, and how to get that.
  std::string_view program;
  std::string_view installation;
  std::string_view extension;
  /// Throws InputError, with the rule and the reason, for what the engine cannot express.
  Translation (*translate)(const Request& request);
  /// The arguments that run a file, from within its folder.
  std::vector<std::string> (*arguments)(const std::string& file);
  /// For a run that exited: Refusal, Crash, or Agrees if it claims to have results.
  Verdict (*claim)(const props::Finished& run);
  Lines (*results)(const props::Finished& run, const std::filesystem::path& folder);

  bool takes_updates = true;
  bool is_sql = false;
  bool needs_server = false;
};

/// Throws InputError for an unknown name.
const Target& target_named(std::string_view name);

/// The facts that are stored after a goal with the expected result.
Database state_after(Store& store, const Database& facts, const props::Expected& expected);

/// Splits at line feeds. The last line needs none.
Lines lines_of(std::string_view text);
std::string text_of(const Lines& lines);

/// The engine's input for a test case.
Files input_files(const Target& target, const std::string& name, const Translation& translation);

}  // namespace udl::engines
