// Finds the files that `#input` directives and folders of facts stand for.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iterator>
#include <map>
#include <set>
#include <system_error>
#include <tuple>

#include "kernel/internal/programs.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/encoding.hpp"
#include "solver/src/storage/gzip.hpp"

namespace udl::storage {
namespace {

std::string_view without_gz(std::string_view path) {
  return is_named_gzip(path) ? path.substr(0, path.rfind('.')) : path;
}

/// For each name, its files in order of preference: packed ones last, and then by format.
using Listing = std::map<std::string, std::set<std::tuple<bool, Format, std::string>>, std::less<>>;

Listing list_folder(const std::string& folder) {
  Listing listing;
  std::error_code error;
  std::filesystem::directory_iterator entry(folder, error);
  for (; !error && entry != std::filesystem::directory_iterator(); entry.increment(error)) {
    const std::string path = entry->path().string();
    if (const Format format = format_of(path); format != Format::Other) {
      listing[std::filesystem::path(without_gz(path)).stem().string()].emplace(is_named_gzip(path),
                                                                               format, path);
    }
  }
  if (error) {
    throw InputError(fmt::format("cannot read the folder {}: {}", folder, error.message()));
  }
  return listing;
}

bool is_same_file(const DataFile& left, const DataFile& right) {
  std::error_code ignored;
  return left.predicate == right.predicate &&
         std::filesystem::equivalent(left.path, right.path, ignored);
}

}  // namespace

std::string extension_of(std::string_view path) {
  const std::string_view name = without_gz(path.substr(path.rfind('/') + 1));
  // Only the extension is lowered, because the rest of a path need not be UTF-8.
  return lower_case(name.substr(std::min(name.rfind('.'), name.size())));
}

Format format_of(std::string_view path) {
  const std::string extension = extension_of(path);
  if (extension == ".facts") {
    return Format::Facts;
  }
  if (extension == ".tsv") {
    return Format::Tsv;
  }
  return extension == ".csv" ? Format::Csv : Format::Other;
}

std::vector<DataFile> input_files(const Store& store, const Program& program) {
  std::vector<DataFile> files;
  if (program.inputs.empty()) {
    return files;
  }
  const auto predicates = predicates_of(store, program);
  for (const Input& input : program.inputs) {
    const std::filesystem::path source = input.location.source ? input.location.source->name : "";
    DataFile file{.predicate = input.predicate,
                  .path = (source.parent_path() / input.path).string(),
                  .columns = input.columns,
                  .asked_at = input.location};
    if (const auto known = predicates.find(input.predicate); known != predicates.end()) {
      if (known->second.intensional) {
        throw InputError(fmt::format("{} has rules, so no file can fill it; read the file into "
                                     "another predicate and add a rule that copies that",
                                     store.text(input.predicate)),
                         input.location);
      }
      file.arity = known->second.arity;
    }
    files.push_back(std::move(file));
  }
  return files;
}

std::vector<DataFile> files_in(const Store& store, const Program& program,
                               const std::string& folder, std::vector<Diagnostic>& warnings) {
  const auto predicates = predicates_of(store, program);
  std::vector<DataFile> files;
  for (const auto& [name, paths] : list_folder(folder)) {
    const auto symbol = store.find(name);
    const auto known = symbol ? predicates.find(*symbol) : predicates.end();
    if (known == predicates.end() || known->second.intensional) {
      continue;
    }
    files.push_back({*symbol, known->second.arity, std::get<std::string>(*paths.begin())});
    for (auto other = std::next(paths.begin()); other != paths.end(); ++other) {
      warnings.push_back(
          {.severity = Severity::Warning,
           .message = fmt::format("{} is passed over, because {} fills {}",
                                  std::get<std::string>(*other), files.back().path, name)});
    }
  }
  return files;
}

std::vector<DataFile> data_files(const Store& store, const Program& program,
                                 std::span<const std::string> folders,
                                 std::vector<Diagnostic>& warnings, const std::string& encoding) {
  check_encoding(encoding);
  std::vector<DataFile> files = input_files(store, program);
  for (const std::string& folder : folders) {
    for (DataFile& file : files_in(store, program, folder, warnings)) {
      // Read again without its directive, a file would give its header as a fact.
      if (std::ranges::any_of(files, [&](const DataFile& it) { return is_same_file(it, file); })) {
        continue;
      }
      const auto input = std::ranges::find(program.inputs, file.predicate, &Input::predicate);
      if (input != program.inputs.end()) {
        warnings.push_back({Severity::Warning, input->location,
                            fmt::format("--facts adds {} to the facts that this #input gives {}; "
                                        "to replace them, take out the #input",
                                        file.path, store.text(file.predicate))});
      }
      files.push_back(std::move(file));
    }
  }
  for (DataFile& file : files) {
    file.encoding = encoding;
  }
  return files;
}

}  // namespace udl::storage
