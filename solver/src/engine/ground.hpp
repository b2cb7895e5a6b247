// Answers roots whose answers are all ground: plans them, runs the core, and reads the result.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "solver/src/engine/attempt.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::engine {

class GroundEvaluator {
 public:
  GroundEvaluator(Store& store, const Options& options) : store_(store), options_(options) {}

  /// For each root, its rows with the updates that it carries. `variables` is left empty.
  std::vector<Answers> answers(Analysis& analysis, std::span<const Root> roots);

  /// The goal's rows and the union of their updates, or the conflict among those.
  Outcome outcome(Analysis& analysis);

  /// Tells `Options::on_costs` of all the work so far.
  void report_costs() const;

 private:
  struct Effects {
    Outcome outcome{};
    /// Whether only consistent derivations were counted, whatever the `conflicts`.
    bool is_exact = false;
  };

  /// Counts every derivation in which none of the `conflicts` is both inserted and deleted, or
  /// else just the consistent ones.
  Effects effects(Analysis& analysis, std::span<const Term> conflicts);
  datalog::Result evaluate(const Analysis& analysis, Attempt& attempt);

  Store& store_;
  const Options& options_;
  std::map<SourceRule, RuleCost> costs_;
};

}  // namespace udl::engine
