// Everything past this point is UTF-8, whatever the file was saved as.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/internal/buffer.hpp"
#include "udl/kernel/error.hpp"

namespace udl::storage {

/// The length of the longest start of `bytes` that is well-formed UTF-8.
std::size_t utf8_length(std::string_view bytes);

/// Throws InputError unless the name is empty or one that iconv knows.
void check_encoding(const std::string& encoding);

struct Decoded {
  /// Where the text starts, past a byte-order mark.
  std::size_t start = 0;
  /// Whether it was left as UTF-8, although `encoding` gives another text.
  bool ambiguous = false;
};

/// Makes the bytes UTF-8. Those without a byte-order mark that are not UTF-8 are in `encoding`, or
/// if that is empty, in Windows-1252. Throws InputError if they are no text.
Decoded decode(const std::string& name, Buffer<char>& bytes, const std::string& encoding,
               std::vector<Diagnostic>& warnings, std::size_t threads);

/// In lower case, accented and non-Latin letters included.
std::string lower_case(std::string_view text);

}  // namespace udl::storage
