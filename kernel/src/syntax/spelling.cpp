#include "kernel/internal/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>
#include <vector>

#include "udl/kernel/syntax.hpp"

namespace udl {

bool is_keyword(std::string_view text) {
  return text == "not" || text == "true" || text == "false" || text == "forall" || text == "exists";
}

bool is_name(std::string_view text) {
  return !text.empty() && is_lower(text[0]) && std::ranges::all_of(text, is_word_byte) &&
         !is_keyword(text);
}

bool is_variable_name(std::string_view text) {
  return !text.empty() && text != "_" && starts_variable(text[0]) &&
         std::ranges::all_of(text, is_word_byte);
}

bool is_integer(std::string_view text) {
  text.remove_prefix(text.starts_with('-') ? 1 : 0);
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

// RFC 3629, section 4: no overlong forms, no surrogates, nothing past U+10FFFF.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    return 1;
  }
  const std::size_t length = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length ||
      !std::ranges::all_of(text.substr(1, length - 1), continues_character)) {
    return 0;
  }
  const auto second = static_cast<unsigned char>(text[1]);
  const bool overlong = (lead == 0xE0 && second < 0xA0) || (lead == 0xF0 && second < 0x90);
  const bool no_character = (lead == 0xED && second >= 0xA0) || (lead == 0xF4 && second >= 0x90);
  return overlong || no_character ? 0 : length;
}

void append_utf8(std::string& text, char32_t character) {
  if (character < 0x80) {
    text += static_cast<char>(character);
    return;
  }
  unsigned trailing = 1U + (character >= 0x800 ? 1U : 0U) + (character >= 0x10000 ? 1U : 0U);
  text += static_cast<char>((0xFF80U >> trailing) | (character >> (6 * trailing)));
  while (trailing-- > 0) {
    text += static_cast<char>(0x80U | ((character >> (6 * trailing)) & 0x3FU));
  }
}

void append_quoted(std::string& text, std::string_view content) {
  constexpr std::string_view special = "\"\\\b\f\n\r\t";
  constexpr std::string_view escapes = "\"\\bfnrt";
  const auto is_plain = [](char byte) {
    return static_cast<unsigned char>(byte) >= ' ' && byte != 0x7F && byte != '"' && byte != '\\';
  };
  text += '"';
  while (!content.empty()) {
    const std::string_view plain(content.begin(), std::ranges::find_if_not(content, is_plain));
    text += plain;
    if (plain.size() == content.size()) {
      break;
    }
    const char byte = content[plain.size()];
    if (const std::size_t at = special.find(byte); at != std::string_view::npos) {
      text += '\\';
      text += escapes[at];
    } else {
      text += fmt::format("\\u{:04x}", static_cast<unsigned char>(byte));
    }
    content.remove_prefix(plain.size() + 1);
  }
  text += '"';
}

void append_constant(std::string& text, std::string_view constant) {
  if (is_name(constant) || is_integer(constant)) {
    text += constant;
  } else {
    append_quoted(text, constant);
  }
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0U);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t at = 0; at < to.size(); ++at) {
      const std::size_t change = std::tolower(letter) == std::tolower(to[at]) ? 0 : 1;
      const std::size_t best = std::min({diagonal + change, row[at] + 1, row[at + 1] + 1});
      diagonal = std::exchange(row[at + 1], best);
    }
  }
  return row.back();
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace udl
