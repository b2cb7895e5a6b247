// One property's run on one case: what it may use, and how it reports a fault.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "props/src/generators/random.hpp"
#include "props/src/theorems/fault.hpp"
#include "props/src/theorems/readings.hpp"
#include "udl/props/cases.hpp"
#include "udl/props/oracle.hpp"
#include "udl/props/reference.hpp"

namespace udl::props {

/// Ground answers, and who gave them.
struct Attributed {
  std::string_view source;
  const GroundAnswers& answers;
};

struct Trial {
  Store& store;
  const Program& program;
  const Goal& goal;
  /// What the reference evaluator gives.
  const Expected& expected;
  /// For the property's own choices. They repeat for each shrunk form of the case.
  Random random;
  const Limits& limits;
  const Reading& reading;
  Oracle& oracle;
  /// The first one found.
  std::optional<Fault> fault{};

  /// The ground answers that these answers of the goal stand for.
  [[nodiscard]] GroundAnswers ground(std::span<const Answer> answers) const;
  /// By the paper's fixpoint, under the reading.
  [[nodiscard]] std::vector<Answer> marking_phase(const Program& of) const;
  [[nodiscard]] bool goal_is_admissible() const;

  void require(bool condition, std::string_view complaint);
  /// Both are answers of the goal, or else of a goal that reports `variables`.
  void require_same(const Attributed& left, const Attributed& right);
  void require_same(const Attributed& left, const Attributed& right,
                    std::span<const Term> variables, std::string_view complaint);
  void require_expected(const Attributed& actual);
};

}  // namespace udl::props
