// Works out what a data file does not say: its separator, its header row and the wanted columns.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solver/src/storage/file_text.hpp"
#include "solver/src/storage/scanner.hpp"
#include "udl/kernel/error.hpp"

namespace udl::storage {

enum class Format : std::uint8_t { Facts, Tsv, Csv, Other };

/// For a message about a row of one cell.
constexpr std::string_view tab_hint(Format format) {
  return format == Format::Facts || format == Format::Tsv
             ? "; tabs separate the cells of such a file"
             : "";
}

/// A blank line of a `.facts` file is a row only if it has the right width.
bool is_blank(std::span<const Cell> row, Dialect dialect);
/// Whether the row has `width` cells, and after them only the empty ones of trailing separators.
bool has_trailing_separators(std::span<const Cell> row, std::size_t width);

struct Layout {
  Dialect dialect{};
  /// The offset of the first row of data.
  std::size_t start = 0;
  /// The cells in each row.
  std::size_t width = 0;
  /// The cell that holds each argument.
  std::vector<std::size_t> columns{};
};

/// Finds the first row that holds all the `names`. Throws InputError if there is none.
Layout layout_with_header(const FileText& source, Format format,
                          std::span<const std::string> names);

/// Without an arity, the first row sets it.
Layout layout_without_header(const FileText& source, Format format,
                             std::optional<std::size_t> arity, std::vector<Diagnostic>& warnings);

}  // namespace udl::storage
