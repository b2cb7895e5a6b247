// Splits a text into rows of cells, copying only a cell whose text differs from its bytes.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace udl::storage {

/// All but the space.
inline constexpr std::string_view separators = ",;\t|";

struct Dialect {
  /// A space stands for any run of them, and needs `quoting`.
  char separator = '\t';
  /// RFC 4180, with spaces around a cell dropped. Otherwise every byte of a cell is its text.
  bool quoting = false;
};

struct Cell {
  std::string_view text;
  std::size_t offset;
};

class Scanner {
 public:
  Scanner(std::string_view text, Dialect dialect, std::size_t start = 0)
      : text_(text), dialect_(dialect), at_(start) {}

  /// Moves to the next row that is not empty, if there is one.
  bool next_row();
  /// The texts stay valid as long as the scanner.
  [[nodiscard]] std::span<const Cell> row() const { return row_; }
  /// What is wrong with the row's last cell, if anything. The next row starts on the next line.
  [[nodiscard]] std::string_view fault() const { return fault_; }
  /// Whether a quoted cell of the row holds a line break.
  [[nodiscard]] bool spans_lines() const { return spans_lines_; }
  /// The start of what is not read yet.
  [[nodiscard]] std::size_t offset() const { return at_; }

 private:
  // Both return whether the row holds anything.
  bool scan_plain_row();
  bool scan_csv_row();

  void scan_bare_cell();
  void scan_quoted_cell();
  void check_between_spaces();
  void skip_padding();
  void skip_spaces();
  void fail(std::string_view fault);
  void shorten_line_breaks();
  [[nodiscard]] bool is_padding(char byte) const;
  [[nodiscard]] bool at_end_of_cell() const;
  std::string_view without_first_of(std::string_view pair, std::string_view text);

  std::string_view text_;
  Dialect dialect_;
  std::size_t at_;
  bool crlf_ = false;
  bool spans_lines_ = false;
  std::vector<Cell> row_;
  std::string_view fault_;
  std::deque<std::string> copies_;
};

}  // namespace udl::storage
