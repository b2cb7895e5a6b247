// One property's run on one case: what it may use, and how it reports a fault.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "props/src/generators/random.hpp"
#include "solver/internal/paper.hpp"
#include "udl/props/oracle.hpp"
#include "udl/props/reference.hpp"
#include "udl/props/validate.hpp"

namespace udl::props {

/// Ground answers, and who gave them.
struct Attributed {
  std::string_view source;
  const GroundAnswers& answers;
};

struct Check {
  const Case& subject;
  /// What the reference evaluator gives.
  const Expected& expected;
  /// For the property's own choices. They repeat for each shrunk form of the case.
  Random random;
  const Limits& limits;
  paper::Reading reading;
  Oracle& oracle;
  /// The first one found.
  std::optional<Fault> fault{};
  /// The engine's passes that took effect.
  std::set<std::string> passes{};
  Store& store = *subject.store;
  const Program& program = subject.program;
  const Goal& goal = subject.goal();

  /// The ground answers that these answers of the goal stand for.
  [[nodiscard]] GroundAnswers ground(std::span<const Answer> answers) const;
  /// For the paper's definitions, under the reading.
  [[nodiscard]] paper::Context context() const {
    return {store, program.universe, limits, reading};
  }
  /// The rules that the goal depends on, with the universe and the facts.
  [[nodiscard]] Program relevant_part() const;

  void require(bool condition, std::string_view complaint);
  /// Both are answers of the goal, or else of a goal that reports `variables`.
  void require_same(const Attributed& left, const Attributed& right);
  void require_same(const Attributed& left, const Attributed& right,
                    std::span<const Term> variables, std::string_view complaint);
  void require_expected(const Attributed& actual);
};

}  // namespace udl::props
