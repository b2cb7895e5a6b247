// The arguments that choose generated cases, for `generate` and `diff`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cli/src/command.hpp"
#include "udl/props/test_cases.hpp"

namespace udl::cli {

class SuiteOptions {
 public:
  void declare(Arguments& arguments);

  /// Throws InputError for a size out of range.
  [[nodiscard]] props::Suite suite() const;

  friend bool operator==(const SuiteOptions&, const SuiteOptions&) = default;

 private:
  std::uint64_t cases_ = 100;
  std::uint64_t seed_ = 1;
  std::optional<std::string> shard_;
  std::uint64_t rules_ = props::CaseOptions{}.rules;
  std::optional<std::uint64_t> constants_;
  std::optional<std::uint64_t> facts_;
  std::string universes_ = "both";
  bool no_recursion_ = false;
  bool no_negation_ = false;
  bool no_updates_ = false;
  bool no_disequalities_ = false;
  bool no_formulas_ = false;
  bool range_restricted_ = false;
  bool admissible_ = false;
  bool plain_constants_ = false;
};

/// Declares `--to` or `--engine`.
void declare_engine(Arguments& arguments, const std::string& flag, std::string& name,
                    const std::string& help);
/// Throws InputError if the flag was not given.
void require_engine(const std::string& flag, const std::string& name);

}  // namespace udl::cli
