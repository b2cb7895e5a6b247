// Any bytes give a result or one of the library's errors, and what is printed parses back the same.
#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "udl/kernel/syntax.hpp"

namespace udl::fuzz {
namespace {

bool same_rule(const Rule& one, const Rule& other) {
  return one.head == other.head && one.body == other.body;
}

bool same_goal(const Goal& one, const Goal& other) {
  return one.body == other.body && one.variables == other.variables;
}

bool same_input(const Input& one, const Input& other) {
  return one.predicate == other.predicate && one.path == other.path && one.columns == other.columns;
}

bool same_program(Store& store, const Program& one, const Program& other) {
  return std::ranges::equal(one.universe.constants(), other.universe.constants()) &&
         std::ranges::equal(one.rules, other.rules, same_rule) &&
         std::ranges::equal(one.goals, other.goals, same_goal) &&
         std::ranges::equal(one.inputs, other.inputs, same_input) &&
         facts_of(store, one.facts) == facts_of(store, other.facts);
}

/// An error on the way back is not caught, so libFuzzer reports it.
template <class Parse, class Same>
void round_trip(Store& store, std::string_view text, const Parse& parse, const Same& same) {
  decltype(parse(text)) first{};
  try {
    first = parse(text);
  } catch (const Error&) {
    return;
  }
  const std::string printed = to_string(store, first);
  if (!same(first, parse(printed))) {
    throw std::logic_error("this parses back as something else:\n" + printed);
  }
}

void parse_in_every_way(std::string_view text) {
  Store store;
  round_trip(
      store, text, [&](std::string_view from) { return parse_program(store, from); },
      [&](const Program& one, const Program& other) { return same_program(store, one, other); });
  round_trip(
      store, text, [&](std::string_view from) { return parse_goal(store, from); }, same_goal);
  round_trip(
      store, text, [&](std::string_view from) { return parse_formula(store, from); },
      std::equal_to{});
  round_trip(
      store, text, [&](std::string_view from) { return parse_updates(store, from); },
      std::equal_to{});
}

}  // namespace
}  // namespace udl::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  udl::fuzz::parse_in_every_way({reinterpret_cast<const char*>(data), size});
  return 0;
}
