#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>

namespace udl::test {

/// A count of cases or rows, times UDL_TEST_SCALE, which the slow sanitizer runs set below 1.
inline std::size_t scaled(std::size_t count) {
  const char* const scale = std::getenv("UDL_TEST_SCALE");
  const double factor = scale == nullptr ? 1.0 : std::strtod(scale, nullptr);
  return std::max<std::size_t>(1, static_cast<std::size_t>(static_cast<double>(count) * factor));
}

}  // namespace udl::test
