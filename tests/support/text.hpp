// Text in, text out, so that a test of an evaluator is one line.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "udl/solver/transaction.hpp"

namespace udl::test {

/// "X = a with +e(a) | X != b", or "none".
std::string answers_text(std::string_view program, std::string_view goal,
                         const Options& options = {});

/// "X = a | X = b; +e(a), -f(b)", or "conflict e(a)", or "non-ground +e(X) in RULE".
std::string outcome_text(std::string_view program, std::string_view goal,
                         const Options& options = {});

/// What the InputError that `action` throws says, or "no error".
std::string error_text(const std::function<void()>& action);

/// `line(0)`, `line(1)`, ... with `separator` between them.
std::string repeated(int count, const std::function<std::string(int)>& line,
                     std::string_view separator = "\n");

}  // namespace udl::test
