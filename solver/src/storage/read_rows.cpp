// Turns one data file into rows of symbols, interning in batches and allocating nothing per cell.
#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "kernel/src/clauses.hpp"
#include "kernel/src/symbol_table.hpp"
#include "kernel/src/syntax/spelling.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/encoding.hpp"
#include "solver/src/threads/team.hpp"

namespace udl::storage {
namespace {

/// A data file's text, and what is needed to read it and to say what is wrong with it.
struct DataText {
  const DataFile& file;
  std::string_view predicate;
  std::shared_ptr<const Source> source;
  Layout layout;
};

/// Reads the rows between two offsets.
class RowReader {
 public:
  RowReader(const DataText& data, std::size_t start, std::size_t end)
      : predicate_(data.predicate),
        file_(data.file),
        source_(data.source),
        layout_(data.layout),
        scanner_(std::string_view(source_->text).substr(0, end), layout_.dialect, start) {}

  /// Calls `take(texts, offsets)` for each batch of cells.
  void read(const Limits& limits, const auto& take) {
    const std::string work = "reading " + file_.path;
    while (scan_batch()) {
      take(std::span<const std::string_view>(texts_), std::span<const std::size_t>(offsets_));
      limits.check_time(work);
    }
  }

  Rows read_nullary() {
    Rows rows;
    while (scanner_.next_row()) {
      if (scanner_.row().size() != 1 || scanner_.row().front().text != nullary_row) {
        throw InputError(fmt::format("{} has no arguments, so its only possible row is {}",
                                     predicate_, nullary_row),
                         {source_, scanner_.row().front().offset});
      }
      rows.add(std::span<const Symbol>());
    }
    return rows;
  }

 private:
  bool scan_batch() {
    constexpr std::size_t batch_size = 2048;
    texts_.clear();
    offsets_.clear();
    while (texts_.size() < batch_size && scanner_.next_row()) {
      const auto row = scanner_.row();
      if (row.size() != layout_.width || !scanner_.fault().empty()) {
        if (is_blank(row)) {
          continue;
        }
        reject_row();
      }
      for (const std::size_t column : layout_.columns) {
        texts_.push_back(row[column].text);
        offsets_.push_back(row[column].offset);
      }
    }
    return !texts_.empty();
  }

  /// A blank line of a `.facts` file is a row only if it has the right width.
  [[nodiscard]] bool is_blank(std::span<const Cell> row) const {
    return !layout_.dialect.quoting && std::ranges::all_of(row, [](const Cell& cell) {
      return cell.text.find_first_not_of(' ') == std::string_view::npos;
    });
  }

  [[noreturn]] void reject_row() const {
    const auto row = scanner_.row();
    if (!scanner_.fault().empty()) {
      throw InputError(std::string(scanner_.fault()), {source_, row.back().offset});
    }
    const std::size_t width = layout_.width;
    std::string expected = fmt::format("the first row has {}", width);
    if (!file_.columns.empty()) {
      expected = fmt::format("the header has {}", width);
    } else if (file_.arity) {
      expected = fmt::format("{} has {}", predicate_, counted(width, "argument"));
    }
    const bool lacks_tabs = row.size() == 1 && format_of(file_.path) != Format::Csv;
    throw InputError(fmt::format("this row has {}, but {}{}", counted(row.size(), "cell"), expected,
                                 lacks_tabs ? tab_hint : ""),
                     {source_, row[row.size() > width ? width : 0].offset});
  }

  std::string_view predicate_;
  const DataFile& file_;
  std::shared_ptr<const Source> source_;
  const Layout& layout_;
  Scanner scanner_;
  std::vector<std::string_view> texts_;
  std::vector<std::size_t> offsets_;
};

/// Counts in bytes, of which a vector instruction adds many at once.
std::size_t count_lines(std::string_view text) {
  constexpr std::size_t block = 240;
  std::size_t lines = 1;
  for (std::size_t at = 0; at < text.size(); at += block) {
    std::uint8_t in_block = 0;
    for (const char byte : text.substr(at, block)) {
      in_block = static_cast<std::uint8_t>(in_block + (byte == '\n' ? 1 : 0));
    }
    lines += in_block;
  }
  return lines;
}

/// Where the pieces for the threads start, and where the last ends. Only a format without quotes
/// can be cut at any line.
std::vector<std::size_t> piece_bounds(const DataText& data, std::size_t threads) {
  constexpr std::size_t smallest_piece = std::size_t{1} << 18U;
  // Each piece may hold a table of nearly all the constants.
  constexpr std::size_t most_pieces = 4;
  const std::string& text = data.source->text;
  const std::size_t pieces = std::min({threads, most_pieces, text.size() / smallest_piece});
  std::vector<std::size_t> bounds{data.layout.start};
  for (std::size_t piece = 1; piece < pieces && !data.layout.dialect.quoting; ++piece) {
    const std::size_t from = std::max(bounds.back(), text.size() / pieces * piece);
    bounds.push_back(std::min(text.find('\n', from), text.size()));
  }
  bounds.push_back(text.size());
  return bounds;
}

/// All pieces but the first have symbols of their own until the threads are done.
struct alignas(cache_line) LaterPiece {
  SymbolTable table;
  Buffer<Symbol> cells;

  void add(std::span<const std::string_view> texts) {
    table.intern(texts, {cells.extend(texts.size()), texts.size()});
  }

  /// Gives each text the symbol that it would have had on one thread.
  void append_to(std::vector<Symbol>& all, Store& store) {
    Buffer<Symbol> symbols;
    store.intern(table.texts(), {symbols.extend(table.size()), table.size()});
    for (Symbol& cell : cells) {
      cell = symbols[static_cast<std::size_t>(cell)];
    }
    all.insert(all.end(), cells.begin(), cells.end());
  }
};

Rows read_cells(Store& store, const DataText& data, const Universe& universe, const Limits& limits,
                std::size_t threads) {
  const std::size_t arity = data.layout.columns.size();
  const std::string& text = data.source->text;
  std::vector<Symbol> cells;
  const auto add_to_store = [&](auto texts, auto offsets) {
    cells.resize(cells.size() + texts.size());
    const auto batch = std::span(cells).last(texts.size());
    store.intern(texts, batch);
    for (std::size_t cell = 0; universe.is_finite() && cell < batch.size(); ++cell) {
      if (!universe.contains(batch[cell])) {
        throw InputError(outside_universe(store, batch[cell], universe),
                         {data.source, offsets[cell]});
      }
    }
  };
  const std::vector<std::size_t> bounds = piece_bounds(data, universe.is_finite() ? 1 : threads);
  std::vector<LaterPiece> later(bounds.size() - 2);
  Team(bounds.size() - 1).run([&](std::size_t piece) {
    RowReader reader(data, bounds[piece], bounds[piece + 1]);
    if (piece == 0) {
      reserve_pages(cells, std::min(count_lines(text) * arity, text.size() + 1));
      reader.read(limits, add_to_store);
    } else {
      reader.read(limits, [&](auto texts, auto /*offsets*/) { later[piece - 1].add(texts); });
    }
  });
  for (LaterPiece& piece : later) {
    piece.append_to(cells, store);
  }
  return {arity, std::move(cells)};
}

}  // namespace

std::optional<Rows> read_rows(Store& store, const DataFile& file, const Universe& universe,
                              const Limits& limits, std::vector<Diagnostic>& warnings,
                              std::size_t threads) {
  const auto source = std::make_shared<const Source>(
      decode({file.path, read_bytes(file.path, file.asked_at)}, warnings));
  const Format format = format_of(file.path);
  Layout layout = file.columns.empty() ? layout_without_header(source, format, file.arity, warnings)
                                       : layout_with_header(source, format, file.columns);
  if (!file.arity && layout.columns.empty()) {
    return std::nullopt;
  }
  const DataText data{file, store.text(file.predicate), source, std::move(layout)};
  if (data.layout.columns.empty()) {
    return RowReader(data, data.layout.start, source->text.size()).read_nullary();
  }
  return read_cells(store, data, universe, limits, threads);
}

}  // namespace udl::storage
