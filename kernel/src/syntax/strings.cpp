#include "kernel/src/syntax/strings.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>

#include "kernel/internal/spelling.hpp"

namespace udl::syntax {
namespace {

struct Escape {
  char32_t character;
  std::size_t length;
};

constexpr std::size_t unit_length = 6;

/// The UTF-16 unit of a leading `\uXXXX`.
std::optional<std::uint32_t> read_unit(std::string_view text) {
  if (text.size() < unit_length || !text.starts_with("\\u")) {
    return std::nullopt;
  }
  std::uint32_t unit = 0;
  const char* const end = text.data() + unit_length;
  return std::from_chars(text.data() + 2, end, unit, 16).ptr == end ? std::optional(unit)
                                                                    : std::nullopt;
}

std::optional<Escape> read_escape(std::string_view text) {
  constexpr std::string_view letters = "\"\\/bfnrt";
  constexpr std::string_view meanings = "\"\\/\b\f\n\r\t";
  if (text.size() > 1 && letters.find(text[1]) != std::string_view::npos) {
    return Escape{static_cast<char32_t>(meanings[letters.find(text[1])]), 2};
  }
  const auto high = read_unit(text);
  if (!high) {
    return std::nullopt;
  }
  if (*high < 0xD800 || *high > 0xDFFF) {
    return Escape{*high, unit_length};
  }
  const auto low = read_unit(text.substr(unit_length));
  if (*high > 0xDBFF || !low || *low < 0xDC00 || *low > 0xDFFF) {
    return std::nullopt;
  }
  return Escape{0x10000 + ((*high - 0xD800) << 10U) + (*low - 0xDC00), 2 * unit_length};
}

}  // namespace

ScannedString scan_string(std::string_view text) {
  ScannedString scanned;
  std::size_t at = 1;
  while (at < text.size() && text[at] != '"' && text[at] != '\n' && text[at] != '\r') {
    const bool escaped = text[at] == '\\';
    const std::size_t length = escaped ? read_escape(text.substr(at)).value_or(Escape{}).length
                                       : character_length(text.substr(at));
    if (length == 0 && scanned.complaint.empty()) {
      scanned.fault = at;
      scanned.complaint = escaped ? R"(this is none of JSON's escapes; write \\ for a backslash)"
                                  : "this byte is not UTF-8";
    }
    at += std::max<std::size_t>(length, 1);
  }
  if (at == text.size() || text[at] != '"') {
    return {.length = at, .complaint = "this string is not closed on its line"};
  }
  scanned.length = at + 1;
  return scanned;
}

std::string_view string_content(std::string_view quoted, std::string& buffer) {
  std::string_view rest = quoted.substr(1, quoted.size() - 2);
  if (rest.find('\\') == std::string_view::npos) {
    return rest;
  }
  buffer.clear();
  while (!rest.empty()) {
    if (const auto escape = rest[0] == '\\' ? read_escape(rest) : std::nullopt) {
      append_utf8(buffer, escape->character);
      rest.remove_prefix(escape->length);
    } else {
      buffer += rest[0];
      rest.remove_prefix(1);
    }
  }
  return buffer;
}

}  // namespace udl::syntax
