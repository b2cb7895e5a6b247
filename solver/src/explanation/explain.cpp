// The engine says what the goal does. Only the answers to be shown are then grounded, each as a
// call with constants, so the work follows what is shown and not what the goal could yield.
#include "udl/solver/explain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "kernel/internal/terms.hpp"
#include "solver/src/analysis/fresh_names.hpp"
#include "solver/src/explanation/failures.hpp"
#include "solver/src/tuning.hpp"

namespace udl::explanation {
namespace {

std::size_t facts_in(const Database& facts) {
  std::size_t count = 0;
  for (const auto& [predicate, rows] : facts) {
    count += rows.size();
  }
  return count;
}

/// So many of the rows, in the order of their texts. Sorting them all would take far longer.
Rows first_by_text(const Store& store, const Rows& rows, std::size_t most) {
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  const auto last = order.begin() + static_cast<std::ptrdiff_t>(std::min(most, order.size()));
  std::partial_sort(order.begin(), last, order.end(), [&](std::size_t left, std::size_t right) {
    return std::ranges::lexicographical_compare(
        rows[left], rows[right],
        [&](Symbol one, Symbol other) { return store.less(as_constant(one), as_constant(other)); });
  });
  Rows first(rows.arity());
  std::for_each(order.begin(), last, [&](std::size_t row) { first.add(rows[row]); });
  return first;
}

/// The first few answers that are likely to ask for `update`. It is a guess, because the other
/// updates are left out, and with them the derivations that they would make inconsistent.
Rows likely_askers(Store& store, Program program, const Goal& goal, Term update,
                   const Options& options) {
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
  return first_by_text(store, sorted(store, askers), tuning::askers_to_try);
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
        grounding_(store, program, goal, options, Named::ByTheProgram),
        inferences_(grounding_, result_.inferences) {}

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
      explain_failure(grounding_, inferences_, extent.depth, result_);
    } else {
      show_answers(outcome.answers, extent.answers);
    }
    list_unnamed();
    cite_rules();
    return std::move(result_);
  }

 private:
  /// The goal's own atom, with these arguments.
  Term call_with(std::span<const Term> arguments) {
    return store_.with_children(grounding_.program().written(std::nullopt).head, arguments);
  }

  DerivedAnswer& show(const Forest& forest, std::optional<DerivationId> derivation) {
    if (!derivation) {
      throw std::logic_error("no derivation was found for what the evaluator reports");
    }
    DerivedAnswer shown{inferences_.add(forest, *derivation)};
    const Substitution& values = result_.inferences[shown.inference].values;
    for (const Term variable : goal_.variables) {
      shown.values.emplace_back(variable, substitute(store_, variable, values));
    }
    shown.updates = inferences_.updates_within(shown.inference);
    return result_.derived.emplace_back(std::move(shown));
  }

  void show_answers(Answers& answers, std::size_t most) {
    answers.rows = first_by_text(store_, answers.rows, most);
    answers.sort(store_);
    std::vector<Term> calls;
    for (std::size_t row = 0; row < answers.rows.size(); ++row) {
      calls.push_back(call_with(as_constants(answers.rows[row])));
    }
    const std::size_t ground = calls.size();
    for (std::size_t at = 0; at < std::min(most - ground, answers.constrained.size()); ++at) {
      calls.push_back(call_with(example_of(answers.constrained[at].constraint)));
    }
    grounding_.demand(calls);
    Forest forest;
    const auto derivations = shortest_derivations(grounding_, calls, forest);
    for (std::size_t at = 0; at < calls.size(); ++at) {
      DerivedAnswer& shown = show(forest, derivations[at]);
      if (at >= ground) {
        shown.constraint = answers.constrained[at - ground].constraint;
      }
    }
  }

  /// Values of the goal's variables that satisfy the constraint: unnamed ones where it allows.
  std::vector<Term> example_of(Term constraint) {
    const Universe& universe = program_.universe;
    Substitution values;
    for (const Term equality :
         store_.conjuncts(witness(store_, constraint, universe, options_.limits).value())) {
      values.emplace_back(store_.children(equality)[0], store_.children(equality)[1]);
    }
    const std::vector<Term> mentioned = subterms(store_, constraint, Kind::Constant);
    std::map<Term, Term> stand_ins;
    std::vector<Term> example;
    for (const Term variable : goal_.variables) {
      const Term value = substitute(store_, variable, values);
      if (universe.is_finite()) {
        example.push_back(is_constant(value) ? value : as_constant(universe.constants().back()));
      } else if (std::ranges::count(mentioned, value) > 0) {
        example.push_back(value);
      } else {
        const Term unnamed = grounding_.program().unnamed(stand_ins.size());
        example.push_back(stand_ins.try_emplace(value, unnamed).first->second);
      }
    }
    return example;
  }

  /// Of any answer that has the constants among the arguments.
  std::optional<DerivationId> shortest_marked(std::span<const Term> arguments, const Marker& marks,
                                              Forest& forest) {
    std::vector<Term> candidates = grounding_.matching(call_with(arguments));
    sort_unique(store_, candidates);
    std::optional<DerivationId> shortest;
    for (const auto found : shortest_derivations(grounding_, candidates, forest, marks)) {
      if (found && (!shortest || forest[*found].size < forest[*shortest].size)) {
        shortest = found;
      }
    }
    return shortest;
  }

  void show_side(Term update) {
    const Marker marks = [&](InstanceId instance) {
      return std::ranges::count(grounding_.updates_of(instance), update) > 0;
    };
    const Rows askers =
        goal_.variables.empty() ? Rows() : likely_askers(store_, program_, goal_, update, options_);
    Forest forest;
    std::optional<DerivationId> found;
    for (std::size_t row = 0; row < askers.size() && !found; ++row) {
      found = shortest_marked(as_constants(askers[row]), marks, forest);
    }
    show(forest, found ? found : shortest_marked(goal_.variables, marks, forest)).culprit = update;
  }

  void show_non_ground(const Abort& abort) {
    const auto has_unnamed_argument = [&](const Substitution& values) {
      return std::ranges::any_of(store_.children(abort.witness), [&](Term argument) {
        return grounding_.program().is_unnamed(substitute(store_, argument, values));
      });
    };
    const Marker marks = [&](InstanceId instance) {
      const RecordedRule& rule = grounding_.rule_of(instance);
      return rule.kind == RecordedRule::Kind::Written && rule.source == abort.rule &&
             has_unnamed_argument(grounding_.values_of(instance));
    };
    Forest forest;
    DerivedAnswer& shown = show(forest, shortest_marked(goal_.variables, marks, forest));
    for (const Inference& inference : result_.inferences) {
      if (inference.rule == abort.rule && has_unnamed_argument(inference.values)) {
        shown.culprit = substitute(store_, abort.witness, inference.values);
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
    std::ranges::for_each(result_.inferences, add_values, &Inference::values);
    for (const FailedRule* const failed : result_.failed_rules()) {
      add_values(failed->example);
      add_values(failed->counterexample);
    }
    std::erase_if(shown,
                  [this](Term constant) { return !grounding_.program().is_unnamed(constant); });
    sort_unique(store_, shown);
  }

  Store& store_;
  const Program& program_;
  const Goal& goal_;
  const Options& options_;
  Grounding grounding_;
  Graph result_;
  InferenceWriter inferences_;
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
