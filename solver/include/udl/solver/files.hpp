// Programs and facts in the files that people save. Link `udatalog::storage`.
// Each call throws InputError, naming the file and line, and then changes no program.
#pragma once

#include <string>
#include <vector>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"

namespace udl {

/// A text file in UTF-8, UTF-16 or Windows-1252, as UTF-8. The last adds a warning.
Source read_source(const std::string& path, std::vector<Diagnostic>* warnings = nullptr);

/// Adds the facts of the program's `#input` directives, and of `NAME.facts`, `NAME.tsv` or
/// `NAME.csv` in each folder for each extensional predicate. Returns the warnings.
std::vector<Diagnostic> load_facts(Store& store, Program& program,
                                   const std::vector<std::string>& folders = {},
                                   const Limits& limits = {}, std::size_t threads = 1);

/// Writes a file for each extensional predicate, which `load_facts` reads back the same.
void save_facts(const Store& store, const Program& program, const std::string& folder);

}  // namespace udl
