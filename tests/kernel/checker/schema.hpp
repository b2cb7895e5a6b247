// A rule as one Z3 formula, made from its patterns alone. It shares nothing with `instantiate`.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernel/internal/checker/rules.hpp"

namespace udl::test {

enum class Domain : std::uint8_t { Finite, Open, Any };

/// One question about a rule.
struct Setting {
  Domain domain = Domain::Any;
  std::size_t constants = 0;
  /// Of each list. Without it, the question is about all lengths at once.
  std::optional<std::size_t> length{};
  /// Whether X and Y are the same variable.
  bool aliased = false;
};

std::string to_string(const Setting& setting);

/// Those in which the rule's conditions on the universe can hold, the small finite ones first.
std::vector<Setting> settings_for(const checker::RewriteRule& rule);

enum class Soundness : std::uint8_t { Proved, Refuted, Unknown };

Soundness judge(const checker::RewriteRule& rule, const Setting& setting);

}  // namespace udl::test
