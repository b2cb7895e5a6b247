// Turns one data file into rows of symbols, interning in batches and allocating nothing per cell.
#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "kernel/src/clauses.hpp"
#include "kernel/src/syntax/spelling.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/encoding.hpp"

namespace udl::storage {
namespace {

class RowReader {
 public:
  RowReader(Store& store, const DataFile& file, std::shared_ptr<const Source> source, Layout layout)
      : store_(store),
        file_(file),
        source_(std::move(source)),
        layout_(std::move(layout)),
        scanner_(source_->text, layout_.dialect, layout_.start) {}

  Rows read(const Universe& universe, const Limits& limits) {
    const std::size_t arity = layout_.columns.size();
    if (arity == 0) {
      return read_nullary();
    }
    const std::string& text = source_->text;
    const auto lines = static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) + 1;
    std::vector<Symbol> symbols;
    symbols.reserve(std::min(lines * arity, text.size() + 1));
    const std::string work = "reading " + file_.path;
    while (scan_batch()) {
      symbols.resize(symbols.size() + texts_.size());
      const auto batch = std::span(symbols).last(texts_.size());
      store_.intern(texts_, batch);
      if (universe.is_finite()) {
        check_batch(batch, universe);
      }
      limits.check_time(work);
    }
    return {arity, std::move(symbols)};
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

  Rows read_nullary() {
    Rows rows;
    while (scanner_.next_row()) {
      if (scanner_.row().size() != 1 || scanner_.row().front().text != nullary_row) {
        throw InputError(fmt::format("{} has no arguments, so its only possible row is {}",
                                     store_.text(file_.predicate), nullary_row),
                         {source_, scanner_.row().front().offset});
      }
      rows.add(std::span<const Symbol>());
    }
    return rows;
  }

  void check_batch(std::span<const Symbol> batch, const Universe& universe) const {
    for (std::size_t cell = 0; cell < batch.size(); ++cell) {
      if (!universe.contains(batch[cell])) {
        throw InputError(outside_universe(store_, batch[cell], universe),
                         {source_, offsets_[cell]});
      }
    }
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
      expected = fmt::format("{} has {}", store_.text(file_.predicate), counted(width, "argument"));
    }
    const bool lacks_tabs = row.size() == 1 && format_of(file_.path) != Format::Csv;
    throw InputError(fmt::format("this row has {}, but {}{}", counted(row.size(), "cell"), expected,
                                 lacks_tabs ? tab_hint : ""),
                     {source_, row[row.size() > width ? width : 0].offset});
  }

  Store& store_;
  const DataFile& file_;
  std::shared_ptr<const Source> source_;
  Layout layout_;
  Scanner scanner_;
  std::vector<std::string_view> texts_;
  std::vector<std::size_t> offsets_;
};

}  // namespace

std::optional<Rows> read_rows(Store& store, const DataFile& file, const Universe& universe,
                              const Limits& limits, std::vector<Diagnostic>& warnings) {
  const auto source = std::make_shared<const Source>(
      decode({file.path, read_bytes(file.path, file.asked_at)}, warnings));
  const Format format = format_of(file.path);
  Layout layout = file.columns.empty() ? layout_without_header(source, format, file.arity, warnings)
                                       : layout_with_header(source, format, file.columns);
  if (!file.arity && layout.columns.empty()) {
    return std::nullopt;
  }
  return RowReader(store, file, source, std::move(layout)).read(universe, limits);
}

}  // namespace udl::storage
