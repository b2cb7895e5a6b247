// What the tests of files and of the database share.
#pragma once

#include <string>
#include <vector>

#include "udl/kernel/syntax.hpp"

namespace udl::test {

/// `p(a), q(a, b)`
inline std::string shown(Store& store, const Database& facts) {
  return to_string(store, facts_of(store, facts));
}

inline std::string shown(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) {
    text += to_string(diagnostic) + "\n";
  }
  return text;
}

/// The message of the InputError that `action` throws.
std::string refusal(const auto& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace udl::test
