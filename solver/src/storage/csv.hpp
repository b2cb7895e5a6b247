// Writes cells as RFC 4180 has them.
#pragma once

#include <string>
#include <string_view>

namespace udl::storage {

void append_quoted_cell(std::string& line, std::string_view text);

/// Quotes the cell unless every reader gives it back as it is, whichever separator it assumes.
void append_cell(std::string& line, std::string_view text);

/// Also puts an apostrophe before text that a spreadsheet would run as a formula.
void append_spreadsheet_cell(std::string& line, std::string_view text);

}  // namespace udl::storage
