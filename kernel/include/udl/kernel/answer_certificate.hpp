// Checks that goals have exactly the answers that a certificate claims, without an evaluator.
#pragma once

#include <string>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"

namespace udl {

/// These are all its answers: each has a test `X = a, Y = b` on the goal's variables, and updates.
struct AnswersClaim {
  Goal goal{};
  std::vector<Body> answers{};
};

/// A claim for each goal of the certificate; or none, and the line that could not be checked.
struct AnswersVerdict {
  std::vector<AnswersClaim> claims{};
  Diagnostic reason{};
};

/// By its first line. Any other certificate is for `verify`.
[[nodiscard]] bool is_answers_certificate(const Source& certificate);

/// The texts of its goals, by which one knows what facts to load. It leaves out a goal that cannot
/// be read, for which `verify_answers` rejects it.
[[nodiscard]] std::vector<std::string> goals_of_certificate(const Source& certificate);

/// Any text gets a verdict, unless a limit is reached. The program's goals play no part.
[[nodiscard]] AnswersVerdict verify_answers(Store& store, const Program& program,
                                            Source certificate, const Limits& limits = {});

}  // namespace udl
