#include "props/src/generators/databases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <string>
#include <string_view>

namespace udl::props {
namespace {

constexpr auto names = std::to_array<std::string_view>(
    {"ada", "bob", "eve", "oslo", "lima", "sales", "libc6", "node_7", "x86_64", "nil", "select"});
constexpr auto strings = std::to_array<std::string_view>(
    {"New York", "O'Brien", "say \"hi\"", "Zoë", "São Paulo", "café au lait", "Bob", "07", "a;b",
     "50%", "x, y", "C:\\temp", "g++-12", "1.5", "東京"});
/// On both sides of the widths that engines give to integers.
constexpr auto large_integers = std::to_array<std::uint64_t>(
    {255, 1000, 65'536, 1'000'000, 2'147'483'640, 4'294'967'290, 9'007'199'254'740'990});

enum class Sort : std::uint8_t { Name, SmallInteger, LargeInteger, String };

/// `crowd` is how many constants are wanted, which widens the choice.
std::string random_text(Random& random, Sort sort, std::size_t crowd) {
  const bool numbered = random.below(crowd) >= names.size() / 2;
  const std::string suffix = numbered ? std::to_string(random.below(crowd)) : "";
  switch (sort) {
    case Sort::Name:
      return std::string(random.pick(names)) + suffix;
    case Sort::SmallInteger:
      return std::to_string(random.below(10 + 2 * crowd));
    case Sort::LargeInteger: {
      const std::uint64_t base = random.pick(large_integers);
      return std::to_string(base + random.below(10 + crowd));
    }
    default:
      return std::string(random.pick(strings)) + suffix;
  }
}

}  // namespace

Symbol plain_constant(Store& store, std::size_t index) {
  constexpr std::size_t letters = 26;
  const char letter = static_cast<char>('a' + index % letters);
  return store.intern(index < letters ? std::string(1, letter)
                                      : fmt::format("{}{}", letter, index / letters));
}

std::vector<Symbol> random_constants(Store& store, Random& random, std::size_t count, bool varied) {
  // Real programs mostly keep to one sort of constant.
  const auto any_sort = [&] { return static_cast<Sort>(random.weighted({30, 35, 10, 25})); };
  const Sort usual = any_sort();
  const std::size_t mixing = random.pick({0, 25, 100});
  std::vector<Symbol> constants;
  std::set<Symbol> seen;
  while (constants.size() < count) {
    const Sort sort = random.chance(mixing) ? any_sort() : usual;
    const Symbol constant = varied ? store.intern(random_text(random, sort, count))
                                   : plain_constant(store, constants.size());
    if (seen.insert(constant).second) {
      constants.push_back(constant);
    }
  }
  return constants;
}

Database random_database(Random& random, const std::map<Symbol, std::size_t>& arities,
                         std::span<const Symbol> constants, std::size_t count) {
  // Wider predicates have more room, so they are drawn more often.
  std::vector<Symbol> lots;
  for (const auto& [predicate, arity] : arities) {
    lots.insert(lots.end(), 1 + 2 * std::min<std::size_t>(arity, 2) + (arity > 1 ? 2 : 0),
                predicate);
  }
  Database database;
  std::set<std::pair<Symbol, std::vector<Symbol>>> seen;
  // A relation that holds nearly every row makes each negation fail.
  const std::size_t draws = lots.empty() ? 0 : count + count / 4;
  for (std::size_t draw = 0; draw < draws && seen.size() < count; ++draw) {
    const Symbol predicate = random.pick(lots);
    std::vector<Symbol> row(arities.at(predicate));
    std::generate(row.begin(), row.end(), [&] { return random.pick(constants); });
    if (seen.emplace(predicate, row).second) {
      database.try_emplace(predicate, row.size()).first->second.add(row);
    }
  }
  return database;
}

}  // namespace udl::props
