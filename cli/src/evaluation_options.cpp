#include "cli/src/evaluation_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/src/console.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::cli {
namespace {

std::string describe_rule(const Store& store, const Rule& rule) {
  const Location& place = rule.origin.start;
  return (place.source ? fmt::format("{}:{}: ", place.source->name, place.line()) : "") +
         to_string(store, rule);
}

void report_costs(const Store& store, const Program& program, std::span<const RuleCost> costs) {
  std::vector<RuleCost> slowest_first(costs.begin(), costs.end());
  std::ranges::stable_sort(slowest_first, std::greater(), &RuleCost::time);
  report(fmt::format("{:>9} {:>8} {:>11}  rule", "seconds", "rounds", "rows"));
  for (const RuleCost& cost : slowest_first) {
    report(fmt::format("{:9.3f} {:8} {:11}  {}", std::chrono::duration<double>(cost.time).count(),
                       cost.rounds, cost.rows,
                       cost.rule ? describe_rule(store, program.rules[*cost.rule]) : "the goal"));
  }
}

}  // namespace

void EvaluationOptions::declare(Arguments& arguments) {
  arguments.choice("--via NAME", via_, {"engine", "fixpoint", "compositional", "paper"},
                   "The evaluator");
  arguments.flag("--stats", stats_, "Show the engine's time, rounds and rows for each rule");
  arguments.choice("--show WHAT", show_, {"plan"},
                   "Show the program after each of the engine's passes, and the join orders");
  std::vector<std::string_view> optional;
  for (const EnginePass& pass : engine_passes()) {
    if (pass.optional) {
      optional.push_back(pass.name);
    }
  }
  arguments.list("--disable PASS", disabled_,
                 fmt::format("Leave out one of {}; may repeat", fmt::join(optional, ", ")));
  threads_.declare(arguments);
  limits_.declare(arguments);
}

Options EvaluationOptions::options(const Store& store, const Program& program,
                                   const std::atomic<bool>* interrupt) const {
  Options options{.limits = limits_.limits(interrupt), .threads = threads_.threads()};
  if (via_ == "paper") {
    options.via = Evaluator::Paper;
  } else if (via_ != "engine") {
    options.via = via_ == "fixpoint" ? Evaluator::Fixpoint : Evaluator::Compositional;
  }
  if (stats_ && options.via != Evaluator::Engine) {
    throw InputError("--stats measures the engine, so it does not go with --via " + via_);
  }
  if ((!show_.empty() || !disabled_.empty()) && options.via != Evaluator::Engine) {
    throw InputError(fmt::format("{} is about the engine's passes, so it does not go with --via {}",
                                 show_.empty() ? "--disable" : "--show", via_));
  }
  if (!disabled_.empty()) {
    // An empty goal has a wrong name refused before any of the user's goals runs.
    Store scratch;
    answers(scratch, {}, {}, {.disabled_passes = disabled_});
    options.disabled_passes = disabled_;
  }
  if (!show_.empty()) {
    options.on_plan = [](std::string_view lines) { report(lines.substr(0, lines.size() - 1)); };
  }
  show_costs_of(store, program, options);
  return options;
}

void EvaluationOptions::show_costs_of(const Store& store, const Program& program,
                                      Options& options) const {
  if (stats_) {
    options.on_costs = [&](std::span<const RuleCost> costs) {
      report_costs(store, program, costs);
    };
  }
}

void KeepOption::declare(Arguments& arguments) {
  arguments.option("--keep MB", megabytes_, "Memory for derived relations that later goals use");
}

std::size_t KeepOption::bytes() const {
  return std::min<std::uint64_t>(megabytes_, SIZE_MAX >> megabyte_bits) << megabyte_bits;
}

void warn_unless_admissible(const Store& store, const Program& program, const Goal& goal,
                            const Limits& limits) {
  if (program.universe.is_finite()) {
    warn_unless_admissible(goal, admissibility(store, program, goal, limits));
  }
}

void warn_unless_admissible(const Goal& goal, const Admissibility& verdict) {
  if (!verdict.admissible) {
    report(to_string(Diagnostic{
        Severity::Warning, goal.origin.start,
        "this goal is not admissible, so what it leaves unbound ranges over the whole universe"}));
    report(verdict.reasons);
  }
}

}  // namespace udl::cli
