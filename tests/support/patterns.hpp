// Large inputs from a short pattern.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <string>
#include <string_view>

#include "tests/support/text.hpp"

namespace udl::test {

/// `pattern` for 0 to count - 1, in which {0} is the number and {1} the next one.
inline std::string spelled_out(std::size_t count, std::string_view pattern,
                               std::string_view separator = "") {
  const auto line = [&](int i) { return fmt::format(fmt::runtime(pattern), i, i + 1); };
  return repeated(static_cast<int>(count), line, separator);
}

}  // namespace udl::test
