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
constexpr std::string_view skipped_row =
    "this line could be a row, but is skipped as one of the comments on top";

/// Those that the format stands for, in order of preference.
std::vector<Layout> usual_layouts(std::string_view text, Format format, std::size_t start) {
  if (format == Format::Facts || format == Format::Tsv) {
    return {{{'\t', format == Format::Tsv}, start}};
  }
  // Excel's way to name the separator.
  constexpr std::string_view hint = "sep=";
  if (text.starts_with(hint) && text.find_first_of("\r\n") == hint.size() + 1) {
    return {{.dialect = {text[hint.size()], true}, .start = hint.size() + 1}};
  }
  return {{{',', true}, start}, {{';', true}, start}, {{'\t', true}, start}};
}

/// The starts of the lines on top that begin with `#`.
std::vector<std::size_t> comment_lines(std::string_view text) {
  std::vector<std::size_t> starts;
  for (std::size_t at = text.find_first_not_of(" \r\n"); at < text.size() && text[at] == '#';
       at = text.find_first_not_of(" \r\n", text.find('\n', at))) {
    starts.push_back(at);
  }
  return starts;
}

std::size_t after_comments(std::string_view text) {
  const std::vector<std::size_t> comments = comment_lines(text);
  return comments.empty() ? 0 : std::min(text.find('\n', comments.back()), text.size());
}

/// The usual layouts and those of published lists, from `start` on.
std::vector<Layout> all_layouts(std::string_view text, Format format, std::size_t start,
                                bool with_spaces) {
  std::vector<Layout> layouts = usual_layouts(text, format, start);
  if (layouts.front().start != start) {
    return layouts;  // The file names its separator.
  }
  layouts.push_back({{'|', format != Format::Facts}, start});
  if (with_spaces) {
    layouts.push_back({{' ', true}, start});
  }
  return layouts;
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

Header find_header(std::string_view text, Format format, std::span<const std::string> keys) {
  // In a file that names its format, words between spaces are a title or one column's name.
  const bool with_spaces = format == Format::Other;
  std::vector attempts{usual_layouts(text, format, 0), all_layouts(text, format, 0, with_spaces)};
  // Published lists name their columns in the last comment.
  if (const std::vector<std::size_t> comments = comment_lines(text); !comments.empty()) {
    attempts.push_back(all_layouts(text, format, comments.back() + 1, with_spaces));
  }
  Header best;
  for (const std::vector<Layout>& layouts : attempts) {
    // Under a wrong separator no row is the header, so look near the top first.
    for (const std::size_t end : {std::size_t{1} << 12U, max_title_bytes}) {
      for (const Layout& layout : layouts) {
        Header header = best_header(text, layout, keys, end);
        if (header.is_better_than(best)) {
          best = std::move(header);
        }
      }
      if (best.names_found == keys.size()) {
        return best;
      }
    }
  }
  return best;
}

/// How well the rows of a file fit one separator.
struct Fit {
  Layout layout{};
  std::size_t first_width = 0;
  std::size_t rows = 0;
  /// Those that it splits into the right number of cells.
  std::size_t fitting_rows = 0;
  /// Those that it splits into the right number, but for trailing separators.
  std::size_t padded_rows = 0;
  /// Those that are one cell, where that is right.
  std::size_t single_cells = 0;
  /// Whether a cell holds a quote but does not start with one.
  bool stray_quotes = false;

  [[nodiscard]] auto score() const { return std::tuple(fitting_rows, first_width); }
  [[nodiscard]] bool is_perfect() const { return rows > 0 && fitting_rows == rows; }
  [[nodiscard]] bool is_exact() const { return fitting_rows + single_cells == rows; }
};

/// A row of one cell says nothing for a separator, so it never counts as fitting.
Fit measure(std::string_view text, const Layout& layout, std::optional<std::size_t> width,
            std::size_t enough_rows = 10'000) {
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
    const std::size_t wanted = width.value_or(fit.first_width);
    if (scanner.fault().empty() && cells == wanted) {
      ++(cells > 1 ? fit.fitting_rows : fit.single_cells);
    } else if (is_blank(scanner.row(), layout.dialect)) {
      --fit.rows;
    } else if (scanner.fault().empty() && has_trailing_separators(scanner.row(), wanted)) {
      ++fit.padded_rows;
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
  switch (fit.layout.dialect.separator) {
    case ',':
      return "commas";
    case ';':
      return "semicolons";
    case '\t':
      return "tabs";
    case '|':
      return "bars";
    default:
      return "spaces";
  }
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

/// The layout of a file that has a usual separator, and none at the ends of its rows.
Layout plain_layout(const FileText& source, Format format, std::optional<std::size_t> arity,
                    std::size_t start, std::vector<Diagnostic>& warnings) {
  const std::vector<Layout> layouts = usual_layouts(source.view(), format, start);
  if (layouts.size() == 1) {
    return layouts.front();
  }
  // One column needs no separator. One that splits every row alike shows that the width is wrong.
  const bool one_column = arity.has_value() && *arity <= 1;
  std::vector<Fit> fits;
  for (const Layout& each : layouts) {
    fits.push_back(measure(source.view(), each, one_column ? std::nullopt : arity));
  }
  const Fit best = best_fit(source, std::move(fits), warnings);
  return !one_column || best.is_perfect() ? best.layout : layouts.front();
}

/// For a file that has the wrong width under every separator: one that splits all its rows alike,
/// if any does, so that the error counts the cells as the user would.
Layout layout_to_refuse(std::string_view text, std::span<const Fit> fits) {
  const auto even = std::ranges::find_if(
      fits, [&](const Fit& fit) { return measure(text, fit.layout, std::nullopt).is_perfect(); });
  return (even == fits.end() ? fits.front() : *even).layout;
}

/// The layout of a file that does not fit its plain one. Its lines on top with `#` are comments.
Layout lenient_layout(const FileText& source, Format format, std::optional<std::size_t> arity,
                      std::vector<Diagnostic>& warnings) {
  const std::string_view text = source.view();
  const std::vector<std::size_t> comments = comment_lines(text);
  const std::size_t start = after_comments(text);
  std::vector<Diagnostic> said_below;
  const Layout plain = plain_layout(source, format, arity, start, said_below);
  // The first among equals is taken, so an error speaks of the plain layout unless another is
  // better.
  std::vector fits{measure(text, plain, arity)};
  for (const Layout& each : all_layouts(text, format, start, true)) {
    if (each.dialect.separator != plain.dialect.separator) {
      fits.push_back(measure(text, each, arity));
    }
  }
  const auto score = [](const Fit& fit) {
    // Without a separator in it, one column would fit under any.
    const bool splits = fit.fitting_rows + fit.padded_rows > 0;
    return splits ? fit.fitting_rows + fit.padded_rows + fit.single_cells : 0;
  };
  const Fit& best = *std::ranges::max_element(fits, {}, score);
  if (score(best) == 0 && (arity != 1U || best.single_cells == 0)) {
    return layout_to_refuse(text, fits);
  }
  const char separator = best.layout.dialect.separator;
  const auto rival = std::ranges::find_if(fits, [&](const Fit& fit) {
    return &fit != &best && best.rows > 0 && score(fit) == best.rows;
  });
  if (rival != fits.end()) {
    warnings.push_back({Severity::Warning, source.at(text.find_first_not_of("\r\n", plain.start)),
                        fmt::format("both {0} and {1} could separate these cells, and {0} are "
                                    "taken; to settle it, quote a cell",
                                    separator_name(best), separator_name(*rival))});
  } else if (separator != plain.dialect.separator && format != Format::Other &&
             (separator == ' ' || format != Format::Csv ||
              (separator == '|' && fits.front().first_width > 1))) {
    warnings.push_back({Severity::Warning, source.at(text.find_first_not_of("\r\n", plain.start)),
                        fmt::format("{} are taken to separate the cells, although the file's "
                                    "extension stands for another separator",
                                    separator_name(best))});
  }
  const auto row_like = std::ranges::find_if(comments, [&](std::size_t mark) {
    const std::string_view line = text.substr(mark + 1, text.find('\n', mark) - mark - 1);
    return line.find_first_of("# ") != 0 &&
           measure(line, {.dialect = best.layout.dialect}, arity.value_or(best.first_width))
                   .first_width > 1;
  });
  if (row_like != comments.end()) {
    warnings.push_back({Severity::Warning, source.at(*row_like), std::string(skipped_row)});
  }
  return best.layout;
}

/// Whether the file starts with what may be comments, and not only with cells such as `#fff`.
bool may_have_comments(std::string_view text, Format format) {
  const std::vector<std::size_t> comments = comment_lines(text);
  // A `.facts` file has no quotes with which to settle it.
  return !comments.empty() &&
         (text.substr(comments.front()).starts_with("# ") ||
          (format != Format::Facts &&
           text.find_first_not_of(" \r\n", text.find('\n', comments.back())) < text.size()));
}

/// Whether the lines on top are comments even though they would fit as rows: `# from<tab>to`. A
/// file whose extension names a format may have been written by `--out`, and must read back whole.
bool has_plain_comments(std::string_view text, Format format) {
  const std::vector<std::size_t> comments = comment_lines(text);
  const auto is_spaced = [&](std::size_t mark) {
    return text.substr(mark + 1, 1).find_first_not_of(" \r\n") == std::string_view::npos;
  };
  return format == Format::Other && !comments.empty() && std::ranges::all_of(comments, is_spaced) &&
         text.find("\n#", comments.back()) == std::string_view::npos;
}

}  // namespace

bool is_blank(std::span<const Cell> row, Dialect dialect) {
  return !dialect.quoting && std::ranges::all_of(row, [](const Cell& cell) {
    return cell.text.find_first_not_of(' ') == std::string_view::npos;
  });
}

bool has_trailing_separators(std::span<const Cell> row, std::size_t width) {
  return row.size() > width && std::ranges::all_of(row.subspan(width), [](const Cell& cell) {
           return cell.text.empty();
         });
}

Layout layout_with_header(const FileText& source, Format format,
                          std::span<const std::string> names) {
  std::vector<std::string> keys;
  std::ranges::transform(names, std::back_inserter(keys), column_key);
  Header best = find_header(source.view(), format, keys);
  for (std::size_t index = 0; index < keys.size(); ++index) {
    if (const auto count = std::ranges::count(best.keys, keys[index]); count != 1) {
      throw InputError(fmt::format("the header has {} column named \"{}\"{}",
                                   count == 0 ? "no" : "more than one", names[index],
                                   best.keys.size() < 2 ? tab_hint(format) : ""),
                       source.at(best.offset));
    }
    const auto column = std::ranges::find(best.keys, keys[index]) - best.keys.begin();
    best.layout.columns.push_back(static_cast<std::size_t>(column));
  }
  return best.layout;
}

Layout layout_without_header(const FileText& source, Format format,
                             std::optional<std::size_t> arity, std::vector<Diagnostic>& warnings) {
  const std::string_view text = source.view();
  std::vector<Diagnostic> doubts;
  Layout layout = plain_layout(source, format, arity, 0, doubts);
  // A file that fits as it stands keeps its separator. Its first rows show if it does not.
  const std::size_t first_rows = comment_lines(text).size() + 100;
  if (arity != 0U && !measure(text, layout, arity, first_rows).is_exact()) {
    layout = lenient_layout(source, format, arity, warnings);
  } else if (has_plain_comments(text, format)) {
    layout = plain_layout(source, format, arity, after_comments(text), warnings);
    warnings.push_back({Severity::Warning, source.at(text.find('#')), std::string(skipped_row)});
  } else {
    warnings.insert(warnings.end(), doubts.begin(), doubts.end());
    if (may_have_comments(text, format)) {
      warnings.push_back({Severity::Warning, source.at(text.find('#')),
                          "this line has the cells of a row, so it is read as one; if it is a "
                          "comment, take it out"});
    }
  }
  if (!arity) {
    Scanner scanner(text, layout.dialect, layout.start);
    arity = scanner.next_row() ? scanner.row().size() : 0;
  }
  layout.width = *arity;
  layout.columns.resize(*arity);
  std::iota(layout.columns.begin(), layout.columns.end(), 0);
  return layout;
}

}  // namespace udl::storage
