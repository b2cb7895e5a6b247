// Double-quoted strings with JSON's escapes (RFC 8259, section 7).
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace udl::syntax {

struct ScannedString {
  /// Through the closing quote, or to the end of the line if there is none.
  std::size_t length = 0;
  /// The first thing wrong with it, if any, and that thing's offset.
  std::string_view complaint{};
  std::size_t fault = 0;
};

/// `text` starts with a double quote.
ScannedString scan_string(std::string_view text);

/// What a string without a fault stands for. `buffer` holds that if it has escapes.
std::string_view string_content(std::string_view quoted, std::string& buffer);

}  // namespace udl::syntax
