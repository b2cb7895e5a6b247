// The paper's theorems, and what it takes for granted, as named properties of cases.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "udl/props/cases.hpp"

namespace udl::props {

struct Trial;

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

struct Property {
  std::string_view name;
  std::string_view claim;
  void (*check)(Trial&);
  Universes universes;
  Scope scope;
  /// Its random cases take these in turn.
  std::vector<CaseOptions> shapes;

  [[nodiscard]] bool applies_to(const Case& subject) const;
  /// A pure function of its arguments.
  [[nodiscard]] Case random_case(std::uint64_t seed, std::uint64_t index) const;
};

const std::vector<Property>& properties();
/// Throws InputError for an unknown name.
const Property& property_named(std::string_view name);

}  // namespace udl::props
