// Programs and facts in the files that people save. Link `udatalog::storage`.
// Each call throws InputError, naming the file and line, and then changes no program.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/listing.hpp"

namespace udl {

/// A text file as UTF-8. One that is not UTF-8 and has no byte-order mark is in `encoding`, by
/// iconv's name for it, or else in Windows-1252, which adds a warning. Gzip is unpacked.
Source read_source(const std::string& path, std::vector<Diagnostic>* warnings = nullptr,
                   const std::string& encoding = {});
Source read_standard_input(std::vector<Diagnostic>* warnings = nullptr,
                           const std::string& encoding = {});

/// Adds the facts of the program's `#input` directives, and of `NAME.facts`, `NAME.tsv` or
/// `NAME.csv` in each folder, with or without `.gz`, for each extensional predicate. Returns the
/// warnings. `encoding` is as for `read_source`.
std::vector<Diagnostic> load_facts(Store& store, Program& program,
                                   const std::vector<std::string>& folders = {},
                                   const Limits& limits = {}, std::size_t threads = 1,
                                   const std::string& encoding = {});

/// Writes a file for each extensional predicate, which `load_facts` reads back the same.
void save_facts(const Store& store, const Program& program, const std::string& folder);
/// Makes the folder, and throws what `save_facts` can be seen to throw before any goal has run.
void prepare_to_save(const Store& store, const Program& program, const std::string& folder);

/// The file gets the whole certificate or stays as it was. Refuses to replace a program, a file of
/// facts or a database.
void save_certificate(std::string_view certificate, const std::string& path);

/// Sorts the answers, and writes them as a table in which a spreadsheet runs no cell as a formula.
void list_as_csv(const Store& store, const Goal& goal, Answers& answers, const Output& output);

}  // namespace udl
