// Checks that goals have exactly the answers that a certificate claims, without an evaluator.
#pragma once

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

/// Any text gets a verdict, unless a limit is reached. The program's goals play no part.
[[nodiscard]] AnswersVerdict verify_answers(Store& store, const Program& program,
                                            Source certificate, const Limits& limits = {});

}  // namespace udl
