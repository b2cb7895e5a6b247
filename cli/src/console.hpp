// Results go to standard output; warnings, errors and progress to standard error.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/solver/listing.hpp"

namespace udl::cli {

/// Buffered. All three throw InputError if the output cannot be written.
void print(std::string_view text);
void print_line(std::string_view text = {});
void flush_output();
/// Standard output, for a long listing.
Output standard_output(std::size_t threads = 1);

/// "1 answer", "2 answers"
std::string counted(std::size_t count, std::string_view noun);

void report(std::span<const Diagnostic> diagnostics);
/// A line on standard error.
void report(std::string_view line);

/// Printing keeps to these limits from here on, and progress shows after a second.
void start_work(const Limits& limits);
/// Keeps one line of a terminal up to date.
void show_progress(std::string_view status);

}  // namespace udl::cli
