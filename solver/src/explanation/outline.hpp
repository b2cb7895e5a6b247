// An explanation put into words, as a graph of short lines, which text and DOT both draw.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/src/explanation/graph.hpp"

namespace udl::explanation {

enum class Role : std::uint8_t { Remark, Derived, Fact, Update, Test, Failure };

struct Entry {
  Role role = Role::Remark;
  std::string text{};
  std::string note{};
  /// Indexes of entries. Several can share one, and those of failures can form a cycle.
  std::vector<std::size_t> reasons{};
  /// Whether it is one of the updates at fault.
  bool at_fault = false;
};

struct Outline {
  /// The goal, and what it does.
  std::vector<std::string> heading{};
  std::vector<std::size_t> roots{};
  std::vector<Entry> entries{};
  /// What was left out, the rules that inferences cite, and what the unnamed constants are.
  std::vector<std::string> footing{};
};

Outline outline_of(const Store& store, const Graph& graph);

}  // namespace udl::explanation
