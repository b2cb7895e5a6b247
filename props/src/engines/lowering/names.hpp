// Keeps names apart in a language with keywords, a length limit, or no regard for case.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>

namespace udl::engines {

struct NameRules {
  /// Keywords, each between two spaces.
  std::string_view reserved{};
  /// Beginnings that belong to the engine, each between two spaces and ending in `_`.
  std::string_view reserved_prefixes{};
  bool ignores_case = false;
  std::size_t longest = std::string::npos;
};

class Names {
 public:
  explicit Names(NameRules rules) : rules_(rules) {}

  /// `wish` if it is free and allowed, or else a name like it: `count_2`.
  std::string claim(std::string_view wish);

 private:
  [[nodiscard]] std::string key_of(std::string name) const;

  NameRules rules_;
  std::set<std::string> taken_;
};

/// Whether `text` is an integer of at most so many digits, written as an engine would print it.
bool is_numeral(std::string_view text, std::size_t most_digits);

}  // namespace udl::engines
