// A program in another engine's language.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"

namespace udl::props {

/// `clingo`, `souffle`, `sqlite`, ... A later release may know more.
std::vector<std::string> engine_names();

struct ExportOptions {
  /// For SQL, only these parts of the script: `facts`, `indexes`, `rules` or `goals`.
  std::vector<std::string> parts{};
  Limits limits{};
};

struct Exported {
  /// Its first line says how to run it.
  std::string text{};
  std::vector<Diagnostic> warnings{};
};

/// Throws InputError, with the rule and the reason, for what the engine cannot express.
Exported export_program(Store& store, const Program& program, std::string_view engine,
                        const ExportOptions& options = {});

}  // namespace udl::props
