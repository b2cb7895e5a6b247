// Turns one data file into rows of symbols, interning in batches and allocating nothing per cell.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/symbol_table.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/threads/threads.hpp"

namespace udl::storage {
namespace {

constexpr std::size_t cells_per_batch = 2048;

/// A data file's text, and what is needed to read it and to say what is wrong with it.
struct DataText {
  const DataFile& file;
  std::string_view predicate;
  const FileText& source;
  Layout layout;
};

/// Rows of one kind that may be misread.
struct Doubtful {
  std::size_t count = 0;
  std::size_t first_offset = 0;

  void add(std::size_t offset, std::size_t rows = 1) {
    first_offset = count == 0 ? offset : first_offset;
    count += rows;
  }
};

struct Doubts {
  Doubtful trailing_separators;
  Doubtful stray_quotes;
};

/// Reads the rows between two offsets.
class RowReader {
 public:
  RowReader(const DataText& data, std::size_t start, std::size_t end)
      : predicate_(data.predicate),
        file_(data.file),
        source_(data.source),
        layout_(data.layout),
        scanner_(source_.view().substr(0, end), layout_.dialect, start) {}

  /// Calls `take(texts, offsets)` for each batch of cells.
  void read(const Limits& limits, const auto& take) {
    const std::string work = "reading " + file_.path;
    while (scan_batch()) {
      take(std::span<const std::string_view>(texts_), std::span<const std::size_t>(offsets_));
      limits.check_time(work);
    }
  }

  [[nodiscard]] const Doubts& doubts() const { return doubts_; }

  Rows read_nullary() {
    Rows rows;
    while (scanner_.next_row()) {
      if (scanner_.row().size() != 1 || scanner_.row().front().text != nullary_row) {
        throw InputError(fmt::format("{} has no arguments, so its only possible row is {}",
                                     predicate_, nullary_row),
                         source_.at(scanner_.row().front().offset));
      }
      rows.add(std::span<const Symbol>());
    }
    return rows;
  }

 private:
  bool scan_batch() {
    texts_.clear();
    offsets_.clear();
    while (texts_.size() < cells_per_batch && scanner_.next_row()) {
      const auto row = scanner_.row();
      if (row.size() != layout_.width || !scanner_.fault().empty()) {
        if (is_blank(row, layout_.dialect)) {
          continue;
        }
        check_uneven_row();
      }
      if (scanner_.spans_lines()) {
        check_quotes();
      }
      for (const std::size_t column : layout_.columns) {
        texts_.push_back(row[column].text);
        offsets_.push_back(row[column].offset);
      }
    }
    return !texts_.empty();
  }

  /// Notes a row whose lines would be rows themselves if its quotes were text.
  void check_quotes() {
    const auto row = scanner_.row();
    const std::string_view text = source_.view();
    const auto is_quoted = [&](const Cell& cell) {
      return text.substr(cell.offset).starts_with('"');
    };
    if (std::ranges::all_of(row, is_quoted)) {
      return;
    }
    std::size_t lines = 0;
    std::size_t rows = 0;
    for (Scanner unquoted(text.substr(0, scanner_.offset()), {layout_.dialect.separator, false},
                          row.front().offset);
         unquoted.next_row(); ++lines) {
      const std::size_t cells = unquoted.row().size();
      rows += cells > 1 && (cells == layout_.width || cells == row.size()) ? 1U : 0U;
    }
    if (rows >= 2 && 2 * rows >= lines) {
      const auto has_break = [](const Cell& cell) {
        return cell.text.find('\n') != std::string_view::npos;
      };
      doubts_.stray_quotes.add(std::ranges::find_if(row, has_break)->offset);
    }
  }

  /// Throws unless the row only has trailing separators, or lacks only cells that are not read.
  void check_uneven_row() {
    const auto row = scanner_.row();
    if (!scanner_.fault().empty()) {
      throw InputError(std::string(scanner_.fault()), source_.at(row.back().offset));
    }
    if (has_trailing_separators(row, layout_.width)) {
      doubts_.trailing_separators.add(row[layout_.width].offset - 1);
      return;
    }
    const bool has_other_separator =
        row.size() == 1 && !source_.view().substr(row.front().offset).starts_with('"') &&
        row.front().text.find_first_of(separators) != std::string_view::npos;
    if (row.size() > layout_.width || row.size() <= std::ranges::max(layout_.columns) ||
        has_other_separator) {
      reject_row();
    }
  }

  [[noreturn]] void reject_row() const {
    const auto row = scanner_.row();
    const std::size_t width = layout_.width;
    std::string expected = fmt::format("the first row has {}", width);
    if (!file_.columns.empty()) {
      expected = fmt::format("the header has {}", width);
    } else if (file_.arity) {
      expected = fmt::format("{} has {}", predicate_, counted(width, "argument"));
    }
    const bool lacks_tabs = row.size() == 1 && layout_.dialect.separator == '\t';
    throw InputError(fmt::format("this row has {}, but {}{}", counted(row.size(), "cell"), expected,
                                 lacks_tabs ? tab_hint(format_of(file_.path)) : ""),
                     source_.at(row[row.size() > width ? width : 0].offset));
  }

  std::string_view predicate_;
  const DataFile& file_;
  const FileText& source_;
  const Layout& layout_;
  Scanner scanner_;
  std::vector<std::string_view> texts_;
  std::vector<std::size_t> offsets_;
  Doubts doubts_;
};

/// From the start of the text, with an eighth to spare.
std::size_t likely_rows(std::string_view text, std::size_t arity) {
  const std::string_view sample = text.substr(0, std::size_t{1} << 16U);
  const auto lines = static_cast<std::size_t>(std::ranges::count(sample, '\n')) + 1;
  const std::size_t rows = lines * (text.size() + 1) / (sample.size() + 1);
  return std::min(rows + rows / 8, text.size() / arity + 1);
}

/// All pieces but the first have symbols of their own until the threads are done.
struct alignas(cache_line) LaterPiece {
  SymbolTable table;
  Buffer<Symbol> cells;

  void add(std::span<const std::string_view> texts) {
    table.intern(texts, {cells.extend(texts.size()), texts.size()});
  }

  /// Gives each text the symbol that it would have had on one thread.
  void append_to(Rows& rows, Store& store) {
    Buffer<Symbol> symbols;
    std::vector<std::string_view> texts;
    for (std::uint32_t number = 0; number < table.size(); ++number) {
      texts.push_back(table.text(Symbol{number}));
      if (texts.size() == cells_per_batch || number + 1 == table.size()) {
        store.intern(texts, {symbols.extend(texts.size()), texts.size()});
        texts.clear();
      }
    }
    std::ranges::transform(cells, rows.extend(cells.size() / rows.arity()).begin(),
                           [&](Symbol cell) { return symbols[static_cast<std::size_t>(cell)]; });
  }
};

void warn_of(std::span<const Doubts> pieces, std::size_t rows, const FileText& source,
             std::vector<Diagnostic>& warnings) {
  Doubtful trailing;
  Doubtful quotes;
  for (const Doubts& piece : pieces) {
    trailing.add(piece.trailing_separators.first_offset, piece.trailing_separators.count);
    quotes.add(piece.stray_quotes.first_offset, piece.stray_quotes.count);
  }
  // Where only some rows have one, a separator inside a cell may have moved an empty last cell.
  if (trailing.count > 0 && trailing.count < rows) {
    warnings.push_back({Severity::Warning, source.at(trailing.first_offset),
                        fmt::format("this separator ends the row and is ignored ({} of {}); if a "
                                    "cell holds a separator, put that cell in quotes",
                                    trailing.count, counted(rows, "row"))});
  }
  if (quotes.count > 0) {
    warnings.push_back(
        {Severity::Warning, source.at(quotes.first_offset),
         fmt::format("this quote makes one cell of lines that look like rows ({} of {}); "
                     "if it is text, put its cell in quotes and write it as \"\"",
                     quotes.count, counted(rows, "row"))});
  }
}

Rows read_cells(Store& store, const DataText& data, const Universe& universe, const Limits& limits,
                std::vector<Diagnostic>& warnings, std::size_t threads) {
  Rows rows(data.layout.columns.size());
  const auto add_to_store = [&](auto texts, auto offsets) {
    const std::span<Symbol> batch = rows.extend(texts.size() / rows.arity());
    store.intern(texts, batch);
    for (std::size_t cell = 0; universe.is_finite() && cell < batch.size(); ++cell) {
      if (!universe.contains(batch[cell])) {
        throw InputError(outside_universe(store, batch[cell], universe),
                         data.source.at(offsets[cell]));
      }
    }
  };
  // Only a format without quotes can be cut at any line, and each piece may hold a table of nearly
  // all the constants.
  const std::size_t most_pieces = data.layout.dialect.quoting || universe.is_finite() ? 1 : 4;
  const std::vector<std::size_t> bounds =
      data.source.pieces(data.layout.start, std::min(threads, most_pieces));
  std::vector<LaterPiece> later(bounds.size() - 2);
  std::vector<Doubts> doubts(bounds.size() - 1);
  run_in_parallel(bounds.size() - 1, [&](std::size_t piece) {
    RowReader reader(data, bounds[piece], bounds[piece + 1]);
    if (piece == 0) {
      rows.reserve(likely_rows(data.source.view(), rows.arity()));
      reader.read(limits, add_to_store);
    } else {
      reader.read(limits, [&](auto texts, auto /*offsets*/) { later[piece - 1].add(texts); });
    }
    doubts[piece] = reader.doubts();
  });
  for (LaterPiece& piece : later) {
    piece.append_to(rows, store);
  }
  warn_of(doubts, rows.size(), data.source, warnings);
  return rows;
}

}  // namespace

std::optional<Rows> read_rows(Store& store, const DataFile& file, const Universe& universe,
                              const Limits& limits, std::vector<Diagnostic>& warnings,
                              std::size_t threads) {
  const FileText source(file.path, read_file(file.path, file.asked_at, threads), file.encoding,
                        limits, warnings, threads);
  if (source.is_ambiguous()) {
    warnings.push_back({Severity::Warning, file.asked_at,
                        fmt::format("{} is valid UTF-8, so it is read as that and not as {}",
                                    file.path, file.encoding)});
  }
  const Format format = format_of(file.path);
  Layout layout = file.columns.empty() ? layout_without_header(source, format, file.arity, warnings)
                                       : layout_with_header(source, format, file.columns);
  const DataText data{file, store.text(file.predicate), source, std::move(layout)};
  if (file.arity == 0U) {
    return RowReader(data, data.layout.start, source.view().size()).read_nullary();
  }
  std::optional<Rows> rows;
  if (!data.layout.columns.empty()) {
    rows = read_cells(store, data, universe, limits, warnings, threads);
  }
  if (!rows || rows->empty()) {
    warnings.push_back(
        {Severity::Warning, file.asked_at,
         fmt::format("{} is empty: it has no row for {}", file.path, store.text(file.predicate))});
  }
  return rows;
}

}  // namespace udl::storage
