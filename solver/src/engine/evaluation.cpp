#include "solver/src/engine/evaluation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <string>
#include <utility>

#include "solver/src/engine/carry_updates.hpp"
#include "solver/src/engine/collect_updates.hpp"
#include "solver/src/engine/delay_negations.hpp"
#include "solver/src/engine/execution.hpp"
#include "solver/src/engine/kept.hpp"
#include "solver/src/engine/lookups.hpp"
#include "solver/src/tuning.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engine {
namespace {

/// The rules of a kept relation that has updates stay in the plan, but its rows need no demand.
void add_current(Analysis& analysis, Wholes& wholes) {
  const FlatProgram& flat = analysis.flat;
  for (const auto& [predicate, supply] : flat.needed) {
    const auto rules = analysis.dependencies.rules_of(predicate);
    if (flat.kept == nullptr || !flat.kept->is_current(predicate) || rules.empty()) {
      continue;
    }
    const std::size_t arity = analysis.store.children(flat.rules[rules.front()].head).size();
    if (analysis.safety.is_safe({predicate, Adornment(arity)})) {
      wholes.emplace(predicate, Carried());
    }
  }
}

Plan make_plan(Analysis& analysis, const Selectivity& selectivity, const Request& request) {
  Wholes wholes = request.wholes;
  add_current(analysis, wholes);
  Plan plan = magic_sets(analysis, selectivity, request.roots, std::move(wholes));
  const Passes& passes = analysis.passes;
  const auto text = [&] { return to_string(analysis.store, plan); };
  passes.report(Pass::CarryUpdates, carry_updates(analysis, request.conflicts, plan), text);
  passes.report(Pass::CollectUpdates, request.collects_updates && collect_updates(analysis, plan),
                text);
  passes.report(Pass::DelayNegations, delay_negations(analysis.limits, plan), text);
  for (const RelationId root : plan.roots) {
    plan.core.relations[index_of(root)].wanted = true;
  }
  for (std::size_t relation = 0; request.wants_all && relation < plan.relations.size();
       ++relation) {
    const Plan::RelationInfo& info = plan.relations[relation];
    if (info.version) {
      plan.core.relations[relation].wanted = true;
    }
    if (info.magic) {
      plan.core.relations[index_of(*info.magic)].wanted = true;
    }
  }
  find_what_to_keep(analysis, plan);
  return plan;
}

void add_costs(const Plan& plan, const datalog::Result& result, Costs& costs) {
  for (std::size_t clause = 0; clause < result.costs.size(); ++clause) {
    RuleCost& cost = costs[plan.clauses[clause].source];
    cost.rule = plan.clauses[clause].source;
    cost.time += result.costs[clause].time;
    cost.rounds = std::max(cost.rounds, result.costs[clause].rounds);
    cost.rows += result.costs[clause].rows;
  }
}

/// The size of a watched relation past which its fallback is first tried, at most `rows`.
std::size_t first_try(const FlatProgram& flat, const Plan& plan, std::size_t rows) {
  return std::min(rows, tuning::rows_before_fallback + rows_given(flat, plan));
}

Pass pass_of_core(std::size_t optimisation) {
  return static_cast<Pass>(static_cast<std::size_t>(Pass::FirstOfCore) + optimisation);
}

/// What a plan and all its fallbacks share.
struct Setting {
  Analysis& analysis;
  const Selectivity& selectivity;
  const Options& options;
  Costs& costs;
};

/// The evaluation of one plan. Its fallbacks may have fallbacks of their own.
class Evaluation {
 public:
  Evaluation(const Setting& setting, Request request, Limits limits)
      : setting_(setting),
        analysis_(setting.analysis),
        request_(std::move(request)),
        limits_(std::move(limits)),
        plan_(make_plan(analysis_, setting.selectivity, request_)) {
    if (analysis_.passes.is_on(Pass::FallBack)) {
      for (std::uint32_t relation = 0; relation < plan_.relations.size(); ++relation) {
        watch_demand(RelationId{relation});
        watch_derivations(RelationId{relation});
      }
    }
  }
  Evaluation(const Evaluation&) = delete;
  Evaluation& operator=(const Evaluation&) = delete;
  ~Evaluation() = default;

  /// A fallback is tried past `rows` at the latest.
  Evaluated run(std::size_t rows, std::size_t max_steps) {
    rows_before_fallback_ = first_try(analysis_.flat, plan_, rows);
    plan_.core.max_steps = max_steps;
    try {
      return read(run_core());
    } catch (const FallbackFinished&) {
      analysis_.passes.fire(Pass::FallBack);
      return std::move(from_fallback_);
    }
  }

  /// Tries a plan that computes whole, and so keeps, what earlier goals have demanded much of. That
  /// may take a multiple of what the demands took, so failures cost only a share of all the work.
  std::optional<Evaluated> try_to_keep() {
    const std::vector<Symbol> predicates = worth_keeping(analysis_.flat, plan_);
    if (predicates.empty() || !analysis_.passes.is_on(Pass::FallBack)) {
      return std::nullopt;
    }
    Request request = request_;
    std::size_t rows = 0;
    std::size_t steps = 0;
    for (const Symbol predicate : predicates) {
      DemandCost& demand = analysis_.flat.kept->demand_on(predicate);
      demand.next_try = tuning::growth_to_retry_fallback * demand.own_rows;
      rows = std::max(rows, tuning::allowance_of_whole_to_keep * demand.rows);
      steps = std::max(steps, tuning::allowance_of_whole_to_keep * demand.steps);
      request.wholes.emplace(predicate, Carried());
    }
    const std::string purpose =
        fmt::format("computes {} whole, to keep it", analysis_.store.text(predicates.front()));
    if (!finishes(std::move(request), rows, steps, purpose)) {
      return std::nullopt;
    }
    analysis_.passes.fire(Pass::FallBack);
    return std::move(from_fallback_);
  }

 private:
  class FallbackFinished : public std::exception {};

  struct Fallback {
    /// The predicate that it computes whole. None if it drops the assumption of consistency.
    std::optional<Symbol> whole{};
    /// The size past which a watched relation has it tried again.
    std::size_t next_try = 0;
  };

  datalog::Result run_core() {
    const Passes& passes = analysis_.passes;
    for (std::size_t each = 0; each < plan_.core.disabled.size(); ++each) {
      plan_.core.disabled[each] = !passes.is_on(pass_of_core(each));
    }
    if (setting_.options.on_plan) {
      plan_.core.spell = [this](Term term) { return to_string(analysis_.store, term); };
      for (std::size_t relation = 0; relation < plan_.relations.size(); ++relation) {
        plan_.core.relations[relation].name = plan_.relations[relation].label;
      }
    }
    if (setting_.options.on_costs && analysis_.flat.facts != nullptr) {
      report_missing_indexes(*analysis_.flat.facts, plan_);
    }
    datalog::Result result = execute(analysis_.flat, plan_, limits_, setting_.options.threads);
    for (std::size_t each = 0; each < result.fired.size(); ++each) {
      if (result.fired[each] > 0) {
        passes.fire(pass_of_core(each));
      }
      passes.show(pass_of_core(each), [&] { return result.shown[each]; });
    }
    return result;
  }

  Evaluated read(datalog::Result result) {
    add_costs(plan_, result, setting_.costs);
    return {std::move(plan_), std::move(result.rows), request_.exact.has_value(),
            !has_tried_other_};
  }

  /// A demand on one argument has no more rows than there are constants.
  void watch_demand(RelationId relation) {
    const Version* const version = plan_.version_of(relation);
    const std::optional<RelationId> magic = plan_.relations[index_of(relation)].magic;
    if (magic && std::ranges::count(version->demand.bound, true) > 1 &&
        analysis_.safety.is_safe({version->predicate, Adornment(version->demand.bound.size())})) {
      watch(*magic, version->predicate);
    }
  }

  void watch_derivations(RelationId relation) {
    const Version* const version = plan_.version_of(relation);
    if (request_.exact && version != nullptr && !version->carried.any() &&
        analysis_.clashes.can_be_inconsistent(version->predicate)) {
      watch(relation, std::nullopt);
    }
  }

  void watch(RelationId relation, std::optional<Symbol> whole) {
    Fallback& fallback = fallbacks_.try_emplace(whole, Fallback{whole}).first->second;
    plan_.core.relations[index_of(relation)].watch = [this, &fallback](std::size_t rows) {
      rows = std::min(rows, limits_.max_rows);
      if (rows > std::max(rows_before_fallback_, fallback.next_try)) {
        fallback.next_try = tuning::growth_to_retry_fallback * rows;
        if (finishes(fallback, rows)) {
          throw FallbackFinished();
        }
      }
    };
  }

  bool finishes(const Fallback& fallback, std::size_t watched_rows) {
    Request request = request_;
    if (fallback.whole) {
      request.wholes.emplace(*fallback.whole, std::nullopt);
    } else {
      request.roots.front().carried =
          std::exchange(request.exact, std::nullopt).value_or(Carried());
    }
    const std::size_t rows = watched_rows / (fallback.whole ? tuning::handicap_of_whole_fallback
                                                            : tuning::handicap_of_exact_fallback);
    return finishes(std::move(request), rows, 0,
                    fallback.whole
                        ? fmt::format("computes {} whole", analysis_.store.text(*fallback.whole))
                        : "does not assume consistency");
  }

  /// Runs another plan within so many rows, and the steps for those besides `extra_steps`.
  bool finishes(Request request, std::size_t rows, std::size_t extra_steps,
                const std::string& purpose) {
    has_tried_other_ = true;
    Limits limits = limits_;
    limits.max_rows = std::min(std::max(rows, tuning::fewest_fallback_rows), limits.max_rows);
    analysis_.passes.show(Pass::FallBack, [&] {
      return fmt::format("within {} rows, a plan that {}\n", limits.max_rows, purpose);
    });
    try {
      from_fallback_ = Evaluation(setting_, std::move(request), limits)
                           .run(SIZE_MAX, tuning::fewest_fallback_steps +
                                              tuning::fallback_steps_per_row * rows + extra_steps);
      from_fallback_.went_as_planned = false;
      return true;
    } catch (const LimitReached&) {
      limits_.check_time("the evaluation");
      analysis_.passes.show(Pass::FallBack, [] { return std::string("that plan is given up\n"); });
      return false;
    }
  }

  const Setting& setting_;
  Analysis& analysis_;
  Request request_;
  Limits limits_;
  Plan plan_;
  std::size_t rows_before_fallback_ = 0;
  bool has_tried_other_ = false;
  std::map<std::optional<Symbol>, Fallback> fallbacks_;
  Evaluated from_fallback_;
};

}  // namespace

Answers Evaluated::take_answers(std::size_t root) {
  Rows found = take(plan.roots[root]);
  if (!plan.carries_updates(plan.roots[root])) {
    return {.rows = std::move(found)};
  }
  Answers answers{.rows = Rows(found.arity() - 1)};
  boost::unordered_flat_map<Symbol, std::uint32_t> numbers;
  for (std::size_t row = 0; row < found.size(); ++row) {
    const Symbol set = found[row].back();
    const auto [number, is_new] =
        numbers.try_emplace(set, static_cast<std::uint32_t>(numbers.size()));
    if (is_new) {
      answers.update_sets.push_back(plan.update_sets->updates_in(set));
    }
    answers.rows.add(found[row].first(answers.rows.arity()));
    answers.update_set_of_row.push_back(number->second);
  }
  return answers;
}

Database Evaluated::take_facts(const std::map<Symbol, RelationId>& relations) {
  Database facts;
  for (const auto& [predicate, relation] : relations) {
    if (Rows found = take(relation); !found.empty()) {
      facts.emplace(predicate, std::move(found));
    }
  }
  return facts;
}

Evaluated evaluate(Analysis& analysis, const Selectivity& selectivity, const Request& request,
                   const Options& options, Costs& costs) {
  const Setting setting{analysis, selectivity, options, costs};
  Evaluation evaluation(setting, request, options.limits);
  if (std::optional<Evaluated> found = evaluation.try_to_keep()) {
    return std::move(*found);
  }
  return evaluation.run(options.limits.max_rows / tuning::limit_share_before_fallback, SIZE_MAX);
}

std::optional<Evaluated> evaluate_again(const FlatProgram& flat, Plan plan, bool assumes_consistent,
                                        const Options& options, Costs& costs) {
  class Outgrown : public std::exception {};
  if (!worth_keeping(flat, plan).empty()) {
    return std::nullopt;
  }
  const std::size_t most_rows =
      first_try(flat, plan, options.limits.max_rows / tuning::limit_share_before_fallback);
  for (datalog::Relation& relation : plan.core.relations) {
    if (relation.watch) {
      relation.watch = [most_rows](std::size_t rows) {
        if (rows > most_rows) {
          throw Outgrown();
        }
      };
    }
  }
  try {
    datalog::Result result = execute(flat, plan, options.limits, options.threads);
    add_costs(plan, result, costs);
    return Evaluated{std::move(plan), std::move(result.rows), assumes_consistent, true};
  } catch (const Outgrown&) {
    return std::nullopt;
  }
}

}  // namespace udl::engine
