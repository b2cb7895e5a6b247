// Writes cells as RFC 4180 has them.
#include "solver/src/storage/csv.hpp"

#include <algorithm>

namespace udl::storage {
namespace {

bool needs_quotes(std::string_view text) {
  const auto is_special = [](char byte) {
    return byte == '"' || byte == ',' || byte == ';' || byte == '\t' || byte == '\r' ||
           byte == '\n';
  };
  return text.empty() || text.front() == ' ' || text.back() == ' ' || text.starts_with("sep=") ||
         std::any_of(text.begin(), text.end(), is_special);
}

bool is_negative_number(std::string_view text) {
  return text.size() > 1 && text.front() == '-' && text.back() != '.' &&
         text.find_first_not_of("0123456789.", 1) == std::string_view::npos &&
         std::count(text.begin(), text.end(), '.') <= 1;
}

bool starts_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first != std::string_view::npos && !is_negative_number(text) &&
         std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos;
}

}  // namespace

void append_quoted_cell(std::string& line, std::string_view text) {
  line += '"';
  for (const char byte : text) {
    line.append(byte == '"' ? 2 : 1, byte);
  }
  line += '"';
}

void append_cell(std::string& line, std::string_view text) {
  if (needs_quotes(text)) {
    append_quoted_cell(line, text);
  } else {
    line += text;
  }
}

void append_spreadsheet_cell(std::string& line, std::string_view text) {
  if (starts_like_formula(text)) {
    append_cell(line, std::string("'").append(text));
  } else {
    append_cell(line, text);
  }
}

}  // namespace udl::storage
