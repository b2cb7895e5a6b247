// The steps that a Rewriter took, from which certificates and traces are written.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "kernel/internal/checker/instance.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"

namespace udl::rewrite {

/// Steps count from 1.
enum class StepId : std::uint32_t { None };

/// What a formula became, and the step that says so: none if it is unchanged or no proof is kept.
struct Derivation {
  Term result{};
  StepId step = StepId::None;
};

enum class Reason : std::uint8_t { Rule, Reverse, Chain, Inside };

struct Step {
  Reason reason = Reason::Rule;
  Term left{};
  Term right{};
  /// For Reason::Inside, the connective or quantifier over the parts.
  Kind kind{};
  std::vector<Derivation> parts{};
  const checker::RewriteRule* rule = nullptr;
  std::unique_ptr<const checker::Bindings> bindings{};
};

/// A step refers only to earlier ones. Those of an attempt that failed stay here unused.
class Proof {
 public:
  StepId add(Step step) {
    steps_.push_back(std::move(step));
    return StepId{static_cast<std::uint32_t>(steps_.size())};
  }

  [[nodiscard]] std::size_t size() const { return steps_.size(); }
  [[nodiscard]] const Step& operator[](StepId id) const {
    return steps_[static_cast<std::size_t>(id) - 1];
  }
  /// The formula that the derivation started from.
  [[nodiscard]] Term origin(Derivation derivation) const {
    return derivation.step == StepId::None ? derivation.result : (*this)[derivation.step].left;
  }

 private:
  std::vector<Step> steps_;
};

/// A proof, a search or a trace may handle this many operands for each literal of the size limit.
inline constexpr std::size_t effort_per_literal = 10;

/// Throws LimitReached once `operands` is past that.
void check_effort(const Limits& limits, std::size_t operands, std::string_view work);

}  // namespace udl::rewrite
