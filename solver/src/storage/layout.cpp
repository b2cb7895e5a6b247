// Tries each separator that the format allows, and keeps the one under which the file fits.
#include "solver/src/storage/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <string_view>
#include <tuple>
#include <utility>

#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/encoding.hpp"

namespace udl::storage {
namespace {

constexpr std::size_t max_title_bytes = std::size_t{1} << 20U;

/// In order of preference.
std::vector<Layout> possible_layouts(std::string_view text, Format format) {
  if (format != Format::Csv) {
    return {{.dialect = {'\t', format == Format::Tsv}}};
  }
  // Excel's way to name the separator.
  constexpr std::string_view hint = "sep=";
  if (text.starts_with(hint) && text.find_first_of("\r\n") == hint.size() + 1) {
    return {{.dialect = {text[hint.size()], true}, .start = hint.size() + 1}};
  }
  return {{.dialect = {',', true}}, {.dialect = {';', true}}, {.dialect = {'\t', true}}};
}

std::string column_key(std::string_view name) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  std::string key;
  bool gap = false;
  while (!name.empty()) {
    const bool wide = name.starts_with(no_break_space);
    if (wide || std::string_view(" \t\r\n").find(name.front()) != std::string_view::npos) {
      gap = !key.empty();
    } else {
      key += std::exchange(gap, false) ? " " : "";
      key += name.front();
    }
    name.remove_prefix(wide ? no_break_space.size() : 1);
  }
  return lower_case(key);
}

/// A row as a candidate for the header.
struct Header {
  Layout layout{};
  std::size_t offset = 0;
  std::vector<std::string> keys{};
  std::size_t names_found = 0;

  /// More names, then an earlier row, then more cells.
  [[nodiscard]] bool is_better_than(const Header& other) const {
    return std::tuple(names_found, other.layout.start, keys.size()) >
           std::tuple(other.names_found, layout.start, other.keys.size());
  }
};

/// The first row that starts before `end` and holds most of the `keys`.
Header best_header(std::string_view text, const Layout& layout, std::span<const std::string> keys,
                   std::size_t end) {
  Header best;
  Scanner scanner(text, layout.dialect, layout.start);
  while (best.names_found < keys.size() && scanner.offset() < end && scanner.next_row()) {
    Header header{.layout = {layout.dialect, scanner.offset(), scanner.row().size()},
                  .offset = scanner.row().front().offset};
    for (const Cell& cell : scanner.row()) {
      header.keys.push_back(column_key(cell.text));
    }
    for (const std::string& key : keys) {
      header.names_found += std::ranges::count(header.keys, key) > 0 ? 1U : 0U;
    }
    if (scanner.fault().empty() && header.names_found > best.names_found) {
      best = std::move(header);
    }
  }
  return best;
}

/// How well the rows of a file fit one separator.
struct Fit {
  Layout layout{};
  std::size_t first_width = 0;
  std::size_t rows = 0;
  std::size_t fitting_rows = 0;
  /// Whether a cell holds a quote but does not start with one.
  bool stray_quotes = false;

  [[nodiscard]] auto score() const { return std::tuple(fitting_rows, first_width); }
  [[nodiscard]] bool is_perfect() const { return rows > 0 && fitting_rows == rows; }
};

/// A row of one cell says nothing for a separator, so it never counts as fitting.
Fit measure(std::string_view text, const Layout& layout, std::optional<std::size_t> width) {
  constexpr std::size_t enough_rows = 10'000;
  const auto has_stray_quote = [&](const Cell& cell) {
    return cell.text.find('"') != std::string_view::npos && text[cell.offset] != '"';
  };
  Fit fit{.layout = layout};
  Scanner scanner(text, layout.dialect, layout.start);
  while (fit.rows < enough_rows && scanner.next_row()) {
    const std::size_t cells = scanner.row().size();
    if (fit.rows++ == 0) {
      fit.first_width = cells;
    }
    if (scanner.fault().empty() && cells > 1 && cells == width.value_or(fit.first_width)) {
      ++fit.fitting_rows;
    }
    fit.stray_quotes = fit.stray_quotes || std::ranges::any_of(scanner.row(), has_stray_quote);
  }
  return fit;
}

/// A comma as in `1,5` or `Smith, John` more likely belongs to a cell than ends it.
bool has_comma_in_prose(std::string_view text) {
  const std::size_t comma = text.find(',', 1);
  if (comma == std::string_view::npos || comma + 1 == text.size()) {
    return false;
  }
  return text[comma + 1] == ' ' || (is_digit(text[comma - 1]) && is_digit(text[comma + 1]));
}

std::string_view separator_name(const Fit& fit) {
  const char separator = fit.layout.dialect.separator;
  if (separator == '\t') {
    return "tabs";
  }
  return separator == ',' ? "commas" : "semicolons";
}

Fit best_fit(const FileText& source, std::vector<Fit> fits, std::vector<Diagnostic>& warnings) {
  std::vector<Fit> perfect;
  std::ranges::copy_if(fits, std::back_inserter(perfect), &Fit::is_perfect);
  if (!std::ranges::all_of(perfect, &Fit::stray_quotes)) {
    std::erase_if(perfect, [](const Fit& fit) { return fit.stray_quotes; });
  }
  if (perfect.size() < 2) {
    return perfect.empty() ? *std::ranges::max_element(fits, {}, &Fit::score) : perfect.front();
  }
  if (perfect.back().layout.dialect.separator == '\t' || has_comma_in_prose(source.view())) {
    std::ranges::reverse(perfect);
  }
  warnings.push_back({Severity::Warning, source.at(0),
                      fmt::format("both {0} and {1} could separate these cells, and {0} are taken; "
                                  "to settle it, quote a cell or make 'sep=,' or 'sep=;' line 1",
                                  separator_name(perfect[0]), separator_name(perfect[1]))});
  return perfect.front();
}

}  // namespace

Layout layout_with_header(const FileText& source, Format format,
                          std::span<const std::string> names) {
  std::vector<std::string> keys;
  std::ranges::transform(names, std::back_inserter(keys), column_key);
  Header best;
  // Under a wrong separator no row is the header, so look near the top first.
  for (const std::size_t end : {std::size_t{1} << 12U, max_title_bytes}) {
    for (const Layout& layout : possible_layouts(source.view(), format)) {
      Header header = best_header(source.view(), layout, keys, end);
      if (header.is_better_than(best)) {
        best = std::move(header);
      }
    }
    if (best.names_found == keys.size()) {
      break;
    }
  }
  for (std::size_t index = 0; index < keys.size(); ++index) {
    if (const auto count = std::ranges::count(best.keys, keys[index]); count != 1) {
      const bool lacks_tabs = format != Format::Csv && best.keys.size() < 2;
      throw InputError(fmt::format("the header has {} column named \"{}\"{}",
                                   count == 0 ? "no" : "more than one", names[index],
                                   lacks_tabs ? tab_hint : ""),
                       source.at(best.offset));
    }
    const auto column = std::ranges::find(best.keys, keys[index]) - best.keys.begin();
    best.layout.columns.push_back(static_cast<std::size_t>(column));
  }
  return best.layout;
}

Layout layout_without_header(const FileText& source, Format format,
                             std::optional<std::size_t> arity, std::vector<Diagnostic>& warnings) {
  const std::vector<Layout> layouts = possible_layouts(source.view(), format);
  Layout layout = layouts.front();
  if (layouts.size() > 1) {
    // One column needs no separator. One that splits every row alike shows that the width is wrong.
    const bool one_column = arity.has_value() && *arity <= 1;
    std::vector<Fit> fits;
    for (const Layout& each : layouts) {
      fits.push_back(measure(source.view(), each, one_column ? std::nullopt : arity));
    }
    const Fit best = best_fit(source, std::move(fits), warnings);
    if (!one_column || best.is_perfect()) {
      layout = best.layout;
    }
  }
  if (!arity) {
    Scanner scanner(source.view(), layout.dialect, layout.start);
    arity = scanner.next_row() ? scanner.row().size() : 0;
  }
  layout.width = *arity;
  layout.columns.resize(*arity);
  std::iota(layout.columns.begin(), layout.columns.end(), 0);
  return layout;
}

}  // namespace udl::storage
