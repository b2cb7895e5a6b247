// Formulas that grow with a number.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <string>

namespace udl::test {

/// `count` copies of the pattern, with 0, 1, 2 and so on for `{0}`.
inline std::string repeated(const std::string& pattern, const std::string& between,
                            std::size_t count) {
  std::string text;
  for (std::size_t number = 0; number < count; ++number) {
    text += (number == 0 ? "" : between) + fmt::format(fmt::runtime(pattern), number);
  }
  return text;
}

inline std::string pairwise_different(std::size_t variables) {
  std::string text = "true";
  for (std::size_t last = 1; last < variables; ++last) {
    text += ", " + repeated("X{0} != X" + std::to_string(last), ", ", last);
  }
  return text;
}

}  // namespace udl::test
