// How names and constants are spelled, for the lexer and the printer alike.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace udl {

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
constexpr bool is_lower(char byte) { return byte >= 'a' && byte <= 'z'; }
constexpr bool starts_variable(char byte) { return (byte >= 'A' && byte <= 'Z') || byte == '_'; }
constexpr bool is_word_byte(char byte) {
  return is_lower(byte) || starts_variable(byte) || is_digit(byte);
}
constexpr bool continues_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

bool is_keyword(std::string_view text);
/// Whether it can name a predicate.
bool is_name(std::string_view text);
bool is_variable_name(std::string_view text);
bool is_integer(std::string_view text);

/// The bytes of the UTF-8 character that starts a text, or 0 if they are not valid.
std::size_t character_length(std::string_view text);
void append_utf8(std::string& text, char32_t character);

/// Bare where that reads back the same, and otherwise quoted.
void append_constant(std::string& text, std::string_view constant);

/// Levenshtein's, with no regard to case.
std::size_t edit_distance(std::string_view from, std::string_view to);

/// "1 answer", "2 answers"
std::string counted(std::size_t count, std::string_view noun);

}  // namespace udl
