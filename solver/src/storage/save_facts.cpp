// Writes a state as files. All of them are on the disk before the first replaces an old one.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <map>
#include <system_error>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/csv.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/gzip.hpp"
#include "udl/solver/files.hpp"

namespace udl {
namespace storage {
namespace {

/// Whether the rows can do without quotes. One empty cell alone would be an empty row.
bool fits_facts_format(const Store& store, const Rows& rows) {
  return std::ranges::all_of(rows.cells(), [&](Symbol cell) {
    const std::string_view text = store.text(cell);
    return std::ranges::none_of(text,
                                [](char it) { return it == '\t' || it == '\r' || it == '\n'; }) &&
           (rows.arity() > 1 || !text.empty());
  });
}

/// Whether a reader could take the row for a comment or for several rows, unless all is quoted.
bool needs_all_quotes(const Store& store, std::span<const Symbol> row) {
  return std::ranges::any_of(row, [&](Symbol cell) {
    const std::string_view text = store.text(cell);
    return text.starts_with('#') || text.find('\n') != std::string_view::npos;
  });
}

std::string file_text(const Store& store, const Rows& rows, Format format) {
  std::string text;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const bool all_quoted = format != Format::Facts && needs_all_quotes(store, rows[row]);
    for (const Symbol cell : rows[row]) {
      if (format == Format::Facts) {
        text += store.text(cell);
      } else if (all_quoted) {
        append_quoted_cell(text, store.text(cell));
      } else {
        append_cell(text, store.text(cell));
      }
      text += format == Format::Csv ? ',' : '\t';
    }
    if (rows.arity() == 0) {
      text += nullary_row;
    } else {
      text.pop_back();
    }
    text += '\n';
  }
  // The mark tells the reader that a NUL, or a mark that starts the first cell, is meant.
  if (text.starts_with(byte_order_mark) || text.find('\0') != std::string::npos) {
    text.insert(0, byte_order_mark);
  }
  return text;
}

/// An `#input` file may be replaced only by the same predicate's rows in the same form.
void refuse_to_spoil_input(std::span<const DataFile> inputs, Symbol predicate,
                           const std::string& path) {
  for (const DataFile& input : inputs) {
    std::error_code ignored;
    if ((!input.columns.empty() || input.predicate != predicate) &&
        std::filesystem::equivalent(input.path, path, ignored)) {
      throw InputError(fmt::format("writing {} would lose {}; write to another folder", path,
                                   input.columns.empty() ? "the facts of another predicate"
                                                         : "its header and its other columns"),
                       input.asked_at);
    }
  }
}

/// The file that would be read for each predicate. It is replaced, so that no old fact returns.
std::map<Symbol, std::string> old_files(const Store& store, const Program& program,
                                        const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError(fmt::format("cannot make the folder {}: {}", folder, error.message()));
  }
  std::vector<Diagnostic> unwanted;
  std::map<Symbol, std::string> paths;
  for (const DataFile& file : files_in(store, program, folder, unwanted)) {
    paths[file.predicate] = file.path;
  }
  return paths;
}

std::string new_file(const std::string& folder, std::string_view name, std::string_view extension) {
  if (name.find('/') != std::string_view::npos) {
    throw InputError(fmt::format("the predicate {} cannot be the name of a file", name));
  }
  return (std::filesystem::path(folder) / name).string().append(extension);
}

}  // namespace
}  // namespace storage

void prepare_to_save(const Store& store, const Program& program, const std::string& folder) {
  using namespace storage;
  const std::vector<DataFile> inputs = input_files(store, program);
  for (const auto& [predicate, path] : old_files(store, program, folder)) {
    refuse_to_spoil_input(inputs, predicate, path);
  }
  if (access(folder.c_str(), W_OK) != 0) {
    throw InputError(fmt::format("cannot write in the folder {}", folder));
  }
}

void save_facts(const Store& store, const Program& program, const std::string& folder) {
  using namespace storage;
  const std::vector<DataFile> inputs = input_files(store, program);
  std::map<Symbol, std::string> old = old_files(store, program, folder);
  std::deque<StagedFile> staged;
  std::vector<std::string> outdated;
  for (const auto& [predicate, about] : predicates_of(store, program)) {
    if (about.intensional) {
      continue;
    }
    const auto facts = program.facts.find(predicate);
    const Rows rows = facts == program.facts.end() ? Rows() : sorted(store, facts->second);
    std::string path = old[predicate];
    refuse_to_spoil_input(inputs, predicate, path);
    if (path.empty()) {
      path = new_file(folder, store.text(predicate), ".facts");
    }
    if (format_of(path) == Format::Facts && !fits_facts_format(store, rows)) {
      outdated.push_back(path);
      path = new_file(folder, store.text(predicate), ".tsv");
      refuse_to_spoil_input(inputs, predicate, path);
    }
    std::string text = file_text(store, rows, format_of(path));
    staged.emplace_back(path, is_named_gzip(path) ? gzip(text) : std::move(text));
  }
  for (StagedFile& file : staged) {
    file.put_in_place();
  }
  for (const std::string& path : outdated) {
    std::error_code error;
    std::filesystem::remove(path, error);
    if (error) {
      throw InputError(fmt::format("cannot remove the outdated {}: {}", path, error.message()));
    }
  }
}

}  // namespace udl
