// `--proof CERT`, and the writing of that file.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "cli/src/command.hpp"

namespace udl::cli {

class ProofOption {
 public:
  void declare(Arguments& arguments);
  [[nodiscard]] bool is_asked() const { return path_.has_value(); }
  /// A file gets the whole certificate or stays as it was. Throws InputError.
  void write(std::string_view certificate) const;

 private:
  std::optional<std::string> path_;
};

}  // namespace udl::cli
