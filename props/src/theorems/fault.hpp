#pragma once

#include <string>
#include <vector>

namespace udl::props {

/// How a property fails on a case.
struct Fault {
  struct Result {
    std::string source;
    /// One answer each.
    std::vector<std::string> lines;
  };

  std::string complaint{};
  /// The results that disagree, if that is the complaint.
  std::vector<Result> results{};
};

}  // namespace udl::props
