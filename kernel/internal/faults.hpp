// Collects errors, so that one run reports several.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "udl/kernel/error.hpp"

namespace udl {

class Faults {
 public:
  /// Throws once there are more errors than anyone would read.
  void error(std::string message, Location location) {
    if (++errors_ > max_errors) {
      note("there are more errors; these are the first " + std::to_string(max_errors), {});
      throw_if_any();
    }
    diagnostics_.push_back({Severity::Error, std::move(location), std::move(message)});
  }

  void note(std::string message, Location location) {
    diagnostics_.push_back({Severity::Note, std::move(location), std::move(message)});
  }

  void throw_if_any() const {
    if (errors_ > 0) {
      throw InputError(diagnostics_);
    }
  }

 private:
  static constexpr std::size_t max_errors = 20;

  std::size_t errors_ = 0;
  std::vector<Diagnostic> diagnostics_;
};

}  // namespace udl
