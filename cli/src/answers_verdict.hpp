// The part of `udl verify` that is about certificates for answers.
#pragma once

#include <optional>

#include "cli/src/program_options.hpp"

namespace udl::cli {

/// By its first line.
bool is_about_answers(const Source& certificate);

/// Prints what the certificate proves of the program, or returns why it is rejected.
std::optional<Diagnostic> check_answers(ProgramOptions program_options, Source certificate,
                                        const Limits& limits, bool json);

}  // namespace udl::cli
