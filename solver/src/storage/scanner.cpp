// The `.facts` format and RFC 4180. Each cell keeps its offset, so that an error can point at it.
#include "solver/src/storage/scanner.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

namespace udl::storage {
namespace {

/// Cells are too short to repay a call of memchr, so this tests eight bytes at a time itself.
inline std::size_t end_of_plain_cell(std::string_view text, std::size_t at, char separator) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  // The lowest bit of the result is in the first byte of the word that equals `byte`.
  const auto find = [](std::uint64_t word, char byte) {
    word ^= ones * static_cast<unsigned char>(byte);
    return (word - ones) & ~word & (ones << 7U);
  };
  std::uint64_t word = 0;
  for (; std::endian::native == std::endian::little && at + sizeof word <= text.size();
       at += sizeof word) {
    std::memcpy(&word, text.data() + at, sizeof word);
    if (const std::uint64_t found = find(word, separator) | find(word, '\n'); found != 0) {
      return at + static_cast<std::size_t>(std::countr_zero(found)) / 8;
    }
  }
  while (at < text.size() && text[at] != separator && text[at] != '\n') {
    ++at;
  }
  return at;
}

}  // namespace

bool Scanner::next_row() {
  while (at_ < text_.size()) {
    row_.clear();
    fault_ = {};
    if (dialect_.quoting ? scan_csv_row() : scan_plain_row()) {
      return true;
    }
  }
  return false;
}

bool Scanner::scan_plain_row() {
  const std::size_t start = at_;
  std::size_t cell = start;
  std::size_t end = end_of_plain_cell(text_, cell, dialect_.separator);
  while (end < text_.size() && text_[end] != '\n') {
    row_.push_back({{text_.data() + cell, end - cell}, cell});
    cell = end + 1;
    end = end_of_plain_cell(text_, cell, dialect_.separator);
  }
  at_ = end + 1;
  while (end > cell && text_[end - 1] == '\r') {
    --end;
  }
  row_.push_back({{text_.data() + cell, end - cell}, cell});
  return end > start;
}

bool Scanner::scan_csv_row() {
  bool quoted = false;
  bool filled = false;
  const bool spaced = dialect_.separator == ' ';
  spans_lines_ = false;
  do {
    if (spaced) {
      skip_spaces();
    }
    skip_padding();
    if (at_ < text_.size() && text_[at_] == '"') {
      scan_quoted_cell();
      quoted = true;
    } else {
      scan_bare_cell();
      filled = filled || !row_.back().text.empty();
      if (spaced) {
        check_between_spaces();
      }
    }
  } while (at_ < text_.size() && text_[at_++] != '\n');
  if (at_ > 1 && text_[at_ - 1] == '\n') {
    crlf_ = text_[at_ - 2] == '\r';
  }
  if (spans_lines_ && crlf_) {
    shorten_line_breaks();
  }
  return quoted || filled;
}

void Scanner::scan_bare_cell() {
  const std::size_t start = at_;
  at_ = end_of_plain_cell(text_, at_, dialect_.separator);
  std::size_t end = at_;
  while (end > start && is_padding(text_[end - 1])) {
    --end;
  }
  row_.push_back({text_.substr(start, end - start), start});
}

void Scanner::scan_quoted_cell() {
  const std::size_t open = at_;
  const std::size_t first_quote = text_.find('"', open + 1);
  std::size_t close = first_quote;
  while (close != std::string_view::npos && text_.substr(close).starts_with("\"\"")) {
    close = text_.find('"', close + 2);
  }
  row_.push_back({{}, open});
  if (close == std::string_view::npos) {
    fail("this quote is never closed");
    return;
  }
  at_ = close + 1;
  skip_padding();
  if (!at_end_of_cell()) {
    fail("this quoted cell goes on after its closing quote; inside quotes, write \" as \"\"");
    return;
  }
  const std::string_view inside = text_.substr(open + 1, close - open - 1);
  spans_lines_ = spans_lines_ || inside.find('\n') != std::string_view::npos;
  row_.back().text = close == first_quote ? inside : without_first_of("\"\"", inside);
}

// Prose and comments have spaces too, so anything that may not be a cell is refused.
void Scanner::check_between_spaces() {
  const std::string_view cell = row_.back().text;
  if (cell.empty() && row_.size() > 1) {
    row_.pop_back();
  } else if (row_.size() == 1 && cell.starts_with('#')) {
    fail("comments stand only at the top of a file; put a cell that starts with # in quotes");
  } else if (cell.find_first_of(separators) != std::string_view::npos) {
    fail("spaces separate the cells of this file, so one with another separator goes in quotes");
  }
}

void Scanner::skip_spaces() { at_ = std::min(text_.find_first_not_of(' ', at_), text_.size()); }

void Scanner::skip_padding() {
  while (at_ < text_.size() && is_padding(text_[at_])) {
    ++at_;
  }
}

void Scanner::fail(std::string_view fault) {
  fault_ = fault;
  at_ = std::min(text_.find('\n', row_.back().offset), text_.size());
}

// Where rows end in CRLF, the line breaks inside cells were converted along with them.
void Scanner::shorten_line_breaks() {
  for (Cell& cell : row_) {
    cell.text = without_first_of("\r\n", cell.text);
  }
}

bool Scanner::is_padding(char byte) const {
  return (byte == ' ' || byte == '\r' || byte == '\t') && byte != dialect_.separator;
}

bool Scanner::at_end_of_cell() const {
  return at_ == text_.size() || text_[at_] == dialect_.separator || text_[at_] == '\n';
}

/// `text` with each occurrence of two bytes cut down to the second.
std::string_view Scanner::without_first_of(std::string_view pair, std::string_view text) {
  if (text.find(pair) == std::string_view::npos) {
    return text;
  }
  std::string& copy = copies_.emplace_back();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at).starts_with(pair)) {
      ++at;
    }
    copy += text[at];
  }
  return copy;
}

}  // namespace udl::storage
