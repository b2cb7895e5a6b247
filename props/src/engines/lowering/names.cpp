// Chooses names that an engine reads as names.
#include "props/src/engines/lowering/names.hpp"

#include <algorithm>

#include "kernel/internal/spelling.hpp"

namespace udl::engines {
namespace {

bool is_capital(char character) { return character >= 'A' && character <= 'Z'; }

bool is_listed(std::string_view list, const std::string& word) {
  return list.find(" " + word + " ") != std::string_view::npos;
}

}  // namespace

std::string Names::key_of(std::string name) const {
  for (char& character : name) {
    if (rules_.ignores_case && is_capital(character)) {
      character = static_cast<char>(character - 'A' + 'a');
    }
  }
  return name;
}

std::string Names::claim(std::string_view wish) {
  std::string stem(wish);
  if (is_listed(rules_.reserved_prefixes, key_of(stem.substr(0, stem.find('_') + 1)))) {
    stem.insert(0, "u_");
  }
  std::string name = stem.substr(0, rules_.longest);
  for (std::size_t number = 2;
       is_listed(rules_.reserved, name) || !taken_.insert(key_of(name)).second; ++number) {
    const std::string suffix = "_" + std::to_string(number);
    name = stem.substr(0, rules_.longest - suffix.size()) + suffix;
  }
  return name;
}

bool is_numeral(std::string_view text, std::size_t most_digits) {
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  return text == "0" || (!digits.empty() && digits.size() <= most_digits && digits[0] != '0' &&
                         std::ranges::all_of(digits, is_digit));
}

}  // namespace udl::engines
