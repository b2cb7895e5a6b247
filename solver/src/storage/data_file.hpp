// The files that fill a program's predicates. Finding them is apart from reading them, so that a
// database can pass over a file without the cost of reading it.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/src/storage/layout.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"

namespace udl::storage {

/// The one row of a predicate without arguments that holds, as Soufflé writes it.
inline constexpr std::string_view nullary_row = "()";

struct DataFile {
  Symbol predicate{};
  /// None if only the file can tell.
  std::optional<std::size_t> arity{};
  std::string path{};
  /// The header names of the columns to read. None if the file has no header.
  std::vector<std::string> columns{};
  /// Its `#input` directive, if it has one.
  Location asked_at{};
  /// What it is in if it is not UTF-8. Empty if the user did not say.
  std::string encoding{};
};

/// In lower case and with its dot. Of `e.csv.gz` it is `.csv`.
std::string extension_of(std::string_view path);
/// By the extension.
Format format_of(std::string_view path);

/// The files of the `#input` directives.
std::vector<DataFile> input_files(const Store& store, const Program& program);
/// The files in `folder` for the program's extensional predicates, at most one for each.
std::vector<DataFile> files_in(const Store& store, const Program& program,
                               const std::string& folder, std::vector<Diagnostic>& warnings);
/// Those of the directives, then those of the folders.
std::vector<DataFile> data_files(const Store& store, const Program& program,
                                 std::span<const std::string> folders,
                                 std::vector<Diagnostic>& warnings,
                                 const std::string& encoding = {});

/// None for an empty file of unknown arity.
std::optional<Rows> read_rows(Store& store, const DataFile& file, const Universe& universe,
                              const Limits& limits, std::vector<Diagnostic>& warnings,
                              std::size_t threads = 1);
/// Adds the rows of all the files, or of none.
void load(Store& store, Program& program, std::span<const DataFile> files, const Limits& limits,
          std::vector<Diagnostic>& warnings, std::size_t threads = 1);

}  // namespace udl::storage
