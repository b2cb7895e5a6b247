// The paper's theorems, and what it takes for granted, as named properties of cases.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "udl/props/cases.hpp"

namespace udl::props {

struct Check;

/// The cases that a property speaks of.
enum class Scope : std::uint8_t {
  All,
  /// The goal depends on a rule.
  WithRules,
  /// Likewise, and no rule has an atom in a test: the language of the paper's Section 2.
  WithoutNegation,
  WithoutRecursion,
  AdmissibleGoal,
};

/// A theorem, with its check and its cases.
struct Specification {
  std::string_view name;
  std::string_view claim;
  std::function<void(Check&)> check;
  Universes universes;
  Scope scope;
  /// Its random cases take these in turn.
  std::vector<CaseOptions> shapes;
  /// Whether it counts the engine's passes. Then one case in four is a tower, which aims at them.
  bool counts_passes = false;

  [[nodiscard]] bool applies_to(const Case& subject) const;
  /// A pure function of its arguments. A search for a `misprint` gets cases that are rich in
  /// negation, which all three concern.
  [[nodiscard]] Case random_case(std::uint64_t seed, std::uint64_t index,
                                 bool misprint = false) const;
};

/// Throws InputError for an unknown name.
const Specification& specification_of(std::string_view name);

}  // namespace udl::props
