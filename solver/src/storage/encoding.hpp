// Everything past this point is UTF-8, whatever the file was saved as.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/error.hpp"

namespace udl::storage {

/// The length of the longest start of `bytes` that is well-formed UTF-8.
std::size_t utf8_length(std::string_view bytes);

/// Whether `decode` is sure to accept these bytes as they are. If it holds of each piece of a file
/// that is cut at line breaks, it holds of the whole.
bool is_decoded(std::string_view bytes);

/// The text as UTF-8, without a byte-order mark. Throws InputError if it is no text.
Source decode(Source bytes, std::vector<Diagnostic>& warnings);

/// In lower case, accented and non-Latin letters included.
std::string lower_case(std::string_view text);

}  // namespace udl::storage
