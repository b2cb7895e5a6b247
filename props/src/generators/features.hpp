// What a case exercises, so that a pass on cases that exercise nothing shows as one.
#pragma once

#include <array>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "udl/props/cases.hpp"
#include "udl/props/reference.hpp"

namespace udl::props {

enum class Feature : std::uint8_t {
  Answers,
  LinearRecursion,
  NonLinearRecursion,
  MutualRecursion,
  ThreeStrata,
  FourStrata,
  SeveralNegations,
  NegationTwoStrataDown,
  ConflictInDerivation,
  ConflictAcrossAnswers,
  SafeThroughGoal,
  RepeatedVariable,
  ConstantInHead,
  NullaryPredicate,
  ExtendedBody,
  AdmissibleGoal,
  InadmissibleGoal,
};

inline constexpr auto feature_names = std::to_array<std::string_view>(
    {"has answers", "linear recursion", "non-linear recursion", "mutual recursion",
     "three strata or more", "four strata or more", "several negated atoms",
     "negation two strata down", "conflict in a derivation", "conflict across answers",
     "safe only through the goal", "repeated variable", "constant in a head", "nullary predicate",
     "extended body", "admissible goal", "goal not admissible"});
static_assert(feature_names.size() == static_cast<std::size_t>(Feature::InadmissibleGoal) + 1);

class Features {
 public:
  /// Only the rules that the goal depends on count. Strata are as few as can be, facts in the
  /// first.
  Features(const Case& subject, const Expected& expected);

  [[nodiscard]] bool has(Feature feature) const { return bits_[static_cast<std::size_t>(feature)]; }

 private:
  void note(Feature feature, bool occurs);
  void note_syntax(const Store& store, const Rule& rule);
  void note_recursion(const Store& store, const std::vector<Rule>& level, const Rule& rule);

  std::bitset<feature_names.size()> bits_;
};

}  // namespace udl::props
