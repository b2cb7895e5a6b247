// The manual's list of rules is the table, printed.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <fstream>
#include <set>

#include "kernel/internal/checker/instance.hpp"
#include "tests/support/command_line.hpp"

namespace udl::checker {
namespace {

std::string spelled(const Pattern& pattern, std::string_view item = "");

bool joins(const Pattern& pattern, Kind kind) {
  return pattern.kind == kind && !pattern.parts.empty();
}

std::string spelled_within(Kind holder, const Pattern& part, std::string_view item) {
  const bool loose = (joins(part, Kind::And) || joins(part, Kind::Or)) && part.kind != holder;
  return loose ? "(" + spelled(part, item) + ")" : spelled(part, item);
}

std::string spelled_node(const Pattern& pattern, std::string_view item) {
  const auto& parts = pattern.parts;
  const auto part = [&](std::size_t at) { return spelled_within(pattern.kind, parts[at], item); };
  switch (pattern.kind) {
    case Kind::Equal:
      return part(0) + " = " + part(1);
    case Kind::In:
      return part(0) + " in " + part(1);
    case Kind::And:
      return parts.empty() ? "true" : part(0) + ", " + part(1);
    case Kind::Or:
      return parts.empty() ? "false" : part(0) + " ; " + part(1);
    case Kind::Not:
      if (parts[0].kind != Kind::Equal && parts[0].kind != Kind::In) {
        return "not " + part(0);
      }
      return spelled(parts[0].parts[0], item) + (parts[0].kind == Kind::In ? " not in " : " != ") +
             spelled(parts[0].parts[1], item);
    default:
      return fmt::format("{} {} ({})", pattern.kind == Kind::Exists ? "exists" : "forall", part(0),
                         spelled(parts[1], item));
  }
}

std::string spelled(const Pattern& pattern, std::string_view item) {
  const auto& parts = pattern.parts;
  switch (pattern.shape) {
    case Shape::Variable:
      return letter_of(pattern.meta) + std::string(is_list(pattern.meta) ? item : "");
    case Shape::Node:
      return spelled_node(pattern, item);
    case Shape::Each:
      return fmt::format(
          "{1}{0}...{0}{2}", pattern.kind == Kind::And ? ", " : " ; ",
          spelled_within(pattern.kind, parts[1], "1"),
          spelled_within(pattern.kind, parts[1], parts[0].meta == Meta::D ? "m" : "n"));
    case Shape::Substitute:
      return fmt::format("{}[{} := {}]", spelled(parts[0]), spelled(parts[1]), spelled(parts[2]));
    case Shape::Given:
      return fmt::format("{}[{} := true]", spelled(parts[0]), spelled(parts[1]));
    case Shape::Decided:
      return fmt::format("{}[{}]", spelled(parts[0]), spelled(parts[1]));
    case Shape::Listed:
      return fmt::format("{{{}, ..., {}}}", spelled(parts[0], "1"), spelled(parts[0], "n"));
    case Shape::Union:
      return spelled(parts[0]) + " ∪ " + spelled(parts[1]);
    case Shape::Intersection:
      return spelled(parts[0]) + " ∩ " + spelled(parts[1]);
    case Shape::Difference:
      return spelled(parts[0]) + " \\ " + spelled(parts[1]);
  }
  return {};
}

std::string printed_table() {
  std::string table = "| rule | left | right | only if |\n|---|---|---|---|\n";
  for (const RewriteRule& rule : rules()) {
    std::string conditions;
    for (const Condition& condition : rule.conditions) {
      conditions += (conditions.empty() ? " " : "; ") + to_string(condition);
    }
    table += fmt::format("| `{}` | `{}` | `{}` |{} |\n", rule.name, spelled(rule.left),
                         spelled(rule.right), conditions);
  }
  return table;
}

TEST(RuleList, TheManualHasTheTable) {
  std::ifstream page(test::source_path("docs/certificates.md"));
  std::string listed;
  for (std::string line; std::getline(page, line) && (listed.empty() || !line.empty());) {
    if (!listed.empty() || line.starts_with("| rule |")) {
      listed += line + "\n";
    }
  }
  EXPECT_TRUE(listed == printed_table()) << "docs/certificates.md should have:\n"
                                         << printed_table();
}

TEST(RuleList, NoNameIsUsedTwice) {
  std::set<std::string_view> names{"chain", "reverse", "atom",   "equal", "not", "and",
                                   "or",    "exists",  "forall", "in",    "set"};
  for (const RewriteRule& rule : rules()) {
    EXPECT_TRUE(names.insert(rule.name).second) << rule.name;
  }
}

}  // namespace
}  // namespace udl::checker
