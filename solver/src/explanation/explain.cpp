// The engine says what the goal does. Only the answers to be shown are then derived again, each as
// a ground call, so the work follows what is shown and not what the goal could yield.
#include "udl/solver/explain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "solver/src/analysis/fresh_names.hpp"
#include "solver/src/explanation/failures.hpp"
#include "solver/src/explanation/shortest.hpp"

namespace udl::explanation {
namespace {

std::size_t facts_in(const Database& facts) {
  std::size_t count = 0;
  for (const auto& [predicate, rows] : facts) {
    count += rows.size();
  }
  return count;
}

/// The first few answers that are likely to ask for `update`. It is a guess, because the other
/// updates are left out, and with them the derivations that they would make inconsistent.
Rows likely_askers(Store& store, Program program, const Goal& goal, Term update,
                   const Options& options) {
  constexpr std::size_t most = 4;
  FreshNames names(store, program, goal);
  const Term head = store.atom(names.predicate(), goal.variables);
  const Term marker = store.insertion(names.predicate(), {});
  program.rules.push_back({head, goal.body});
  for (std::size_t at = 0, end = program.rules.size(); at < end; ++at) {
    for (const Term written : std::exchange(program.rules[at].body.updates, {})) {
      if (store.kind(written) != store.kind(update) ||
          store.predicate(written) != store.predicate(update)) {
        continue;
      }
      Rule marked = program.rules[at];
      std::vector tests{marked.body.test};
      std::ranges::transform(store.children(written), store.children(update),
                             std::back_inserter(tests),
                             [&](Term left, Term right) { return store.equal(left, right); });
      marked.body = {marked.body.atoms, {marker}, store.conjunction(tests)};
      program.rules.push_back(std::move(marked));
    }
  }
  const Answers found = answers(store, program, {{.atoms = {head}}, goal.variables}, options);
  Rows askers(goal.variables.size());
  for (std::size_t row = 0; row < found.rows.size(); ++row) {
    if (!found.updates_of(row).empty()) {
      askers.add(found.rows[row]);
    }
  }
  askers = sorted(store, askers);
  Rows first(askers.arity());
  for (std::size_t row = 0; row < std::min(most, askers.size()); ++row) {
    first.add(askers[row]);
  }
  return first;
}

std::string place_of(const Program& program, std::size_t rule) {
  const Location& start = program.rules[rule].origin.start;
  if (!start.source) {
    return fmt::format("rule {}", rule + 1);
  }
  const std::size_t line = start.line();
  const auto shares_line = [&](std::size_t other) {
    return other < program.rules.size() &&
           program.rules[other].origin.start.source == start.source &&
           program.rules[other].origin.start.line() == line;
  };
  const bool is_crowded = (rule > 0 && shares_line(rule - 1)) || shares_line(rule + 1);
  return fmt::format("{}:{}{}", start.source->name, line,
                     is_crowded ? fmt::format(":{}", start.column()) : "");
}

class Explainer {
 public:
  Explainer(Store& store, const Program& program, const Goal& goal, const Options& options)
      : store_(store),
        program_(program),
        goal_(goal),
        options_(options),
        part_(store, program, goal),
        tabling_(store, program, part_, options.limits),
        steps_(tabling_, result_.inferences) {}

  Graph run(Outcome outcome, ExplainOptions extent) && {
    result_.goal = to_string(store_, goal_);
    result_.abort = outcome.abort;
    result_.answers = outcome.answers.size();
    result_.insertions = facts_in(outcome.insertions);
    result_.deletions = facts_in(outcome.deletions);
    if (outcome.abort && outcome.abort->reason == AbortReason::Conflict) {
      const Term fact = outcome.abort->witness;
      show_side(store_.insertion(store_.predicate(fact), store_.children(fact)));
      show_side(store_.deletion(store_.predicate(fact), store_.children(fact)));
    } else if (outcome.abort) {
      show_non_ground(*outcome.abort);
    } else if (result_.answers == 0) {
      explain_failure(tabling_, steps_, extent.depth, result_);
    } else {
      show_answers(outcome.answers, extent.answers);
    }
    list_unnamed();
    cite_rules();
    return std::move(result_);
  }

 private:
  /// Adds the shortest derivation of the goal with these arguments, if there is one.
  bool try_to_show(std::span<const Term> arguments, const Marker& marks) {
    Forest forest;
    const Term call = store_.with_children(part_.added.front().head, arguments);
    const auto way = shortest(tabling_, tabling_.candidates(call), forest, marks);
    if (way) {
      DerivedAnswer shown{steps_.add(forest, *way)};
      for (const Term variable : goal_.variables) {
        shown.values.emplace_back(
            variable, substitute(store_, variable, result_.inferences[shown.inference].values));
      }
      shown.updates = steps_.updates_within(shown.inference);
      result_.derived.push_back(std::move(shown));
    }
    return way.has_value();
  }

  DerivedAnswer& show(std::span<const Term> arguments, const Marker& marks = {}) {
    if (!try_to_show(arguments, marks)) {
      throw std::logic_error("no derivation was found for what the evaluator reports");
    }
    return result_.derived.back();
  }

  void show_answers(Answers& answers, std::size_t most) {
    answers.sort(store_);
    for (std::size_t row = 0; row < std::min(most, answers.rows.size()); ++row) {
      show(as_constants(answers.rows[row]));
    }
    for (const Answer& answer : answers.constrained) {
      if (result_.derived.size() < most) {
        show(example_of(answer.constraint)).constraint = answer.constraint;
      }
    }
  }

  /// Values of the goal's variables that satisfy the constraint: unnamed ones where it allows.
  std::vector<Term> example_of(Term constraint) {
    const Term solution = witness(store_, constraint, program_.universe, options_.limits).value();
    Substitution values;
    for (const Term equality : store_.conjuncts(solution)) {
      values.emplace_back(store_.children(equality)[0], store_.children(equality)[1]);
    }
    const std::vector<Term> mentioned = subterms(store_, constraint, Kind::Constant);
    std::map<Term, Term> stand_ins;
    Partial example;
    for (const Term variable : goal_.variables) {
      Term value = substitute(store_, variable, values);
      const bool is_fixed = program_.universe.is_finite()
                                ? is_constant(value)
                                : std::ranges::count(mentioned, value) > 0;
      if (!is_fixed) {
        value = stand_ins.try_emplace(value, tabling_.domain(example).back()).first->second;
      }
      example.atoms.push_back(value);
    }
    return example.atoms;
  }

  void show_side(Term update) {
    const Marker marks = [update](const Instance& instance) {
      return std::ranges::count(instance.updates, update) > 0;
    };
    const Rows askers =
        goal_.variables.empty() ? Rows() : likely_askers(store_, program_, goal_, update, options_);
    std::size_t row = 0;
    while (row < askers.size() && !try_to_show(as_constants(askers[row]), marks)) {
      ++row;
    }
    (row < askers.size() ? result_.derived.back() : show(goal_.variables, marks)).culprit = update;
  }

  void show_non_ground(const Abort& abort) {
    const auto is_culprit = [&](std::optional<std::size_t> rule, const Substitution& values) {
      return rule == abort.rule &&
             std::ranges::any_of(store_.children(abort.witness), [&](Term argument) {
               const Term value = substitute(store_, argument, values);
               return is_constant(value) && tabling_.is_unnamed(value);
             });
    };
    DerivedAnswer& shown = show(goal_.variables, [&](const Instance& instance) {
      return !instance.is_fact && is_culprit(tabling_.index_of(*instance.rule), instance.values);
    });
    for (const Inference& step : result_.inferences) {
      if (is_culprit(step.rule, step.values)) {
        shown.culprit = substitute(store_, abort.witness, step.values);
      }
    }
  }

  void cite_rules() {
    const auto cite = [this](std::optional<std::size_t> index) {
      if (index && !result_.rules.contains(*index)) {
        const Rule& rule = program_.rules[*index];
        result_.rules[*index] = {to_string(store_, rule), rule.origin.start,
                                 place_of(program_, *index)};
      }
    };
    cite(result_.abort.value_or(Abort{}).rule);
    std::ranges::for_each(result_.inferences, cite, &Inference::rule);
    std::ranges::for_each(result_.failed_rules(), cite, &FailedRule::rule);
  }

  void list_unnamed() {
    std::vector<Term>& shown = result_.unnamed;
    const auto add_values = [&](const Substitution& values) {
      std::ranges::transform(values, std::back_inserter(shown), &Substitution::value_type::second);
    };
    const auto add_attempt = [&](const FailedRule& attempt) {
      add_values(attempt.example);
      add_values(attempt.counterexample);
    };
    std::ranges::for_each(result_.inferences, add_values, &Inference::values);
    add_attempt(result_.failed_goal.value_or(FailedRule{}));
    for (const Failure& failure : result_.failures) {
      std::ranges::for_each(failure.rules, add_attempt);
    }
    std::erase_if(shown, [this](Term constant) { return !tabling_.is_unnamed(constant); });
    sort_unique(store_, shown);
  }

  Store& store_;
  const Program& program_;
  const Goal& goal_;
  const Options& options_;
  const grounding::Part part_;
  Tabling tabling_;
  Graph result_;
  Steps steps_;
};

}  // namespace

std::vector<const FailedRule*> Graph::failed_rules() const {
  std::vector<const FailedRule*> all;
  if (failed_goal) {
    all.push_back(&*failed_goal);
  }
  for (const Failure& failure : failures) {
    for (const FailedRule& failed : failure.rules) {
      all.push_back(&failed);
    }
  }
  return all;
}

Graph graph_of(Store& store, const Program& program, const Goal& goal, const Options& options,
               const ExplainOptions& extent) {
  Outcome outcome = dry_run(store, program, goal, options);
  const Options quiet{.limits = options.limits, .threads = options.threads};
  return Explainer(store, program, goal, quiet).run(std::move(outcome), extent);
}

}  // namespace udl::explanation

namespace udl {

Explanation::Explanation(const Store& store, std::shared_ptr<const explanation::Graph> graph)
    : store_(&store), graph_(std::move(graph)) {}

const std::optional<Abort>& Explanation::abort() const { return graph_->abort; }

Explanation explain(Store& store, const Program& program, const Goal& goal, const Options& options,
                    const ExplainOptions& extent) {
  return {store, std::make_shared<const explanation::Graph>(
                     explanation::graph_of(store, program, goal, options, extent))};
}

}  // namespace udl
