// Results go to standard output; warnings, errors and progress to standard error.
#pragma once

#include <atomic>
#include <span>
#include <string_view>

#include "udl/kernel/error.hpp"

namespace udl::cli {

/// Buffered. All three throw InputError if the output cannot be written.
void print(std::string_view text);
void print_line(std::string_view text = {});
void flush_output();
/// From now on, printing throws LimitReached while the flag is set.
void stop_printing_on(const std::atomic<bool>& interrupt);

void report(std::span<const Diagnostic> diagnostics);
/// A line on standard error.
void report(std::string_view line);

/// Starts the second that passes before any progress is shown.
void start_work();
/// Keeps one line of a terminal up to date.
void show_progress(std::string_view status);

}  // namespace udl::cli
