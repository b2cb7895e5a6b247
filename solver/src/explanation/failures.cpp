// Failing atoms are examined breadth first, and each once.
#include "solver/src/explanation/failures.hpp"

#include <algorithm>
#include <string>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/explanation/frontier.hpp"

namespace udl::explanation {
namespace {

class Examiner {
 public:
  Examiner(Grounding& grounding, InferenceWriter& inferences, std::vector<Failure>& failures)
      : program_(grounding.program()),
        store_(grounding.store()),
        matcher_(grounding),
        inferences_(inferences),
        failures_(failures) {}

  FailedRule run(std::size_t most_levels) {
    FailedRule goal = examine_rule(std::nullopt, program_.written(std::nullopt).head);
    for (std::size_t level = 0, done = 0; done < failures_.size(); ++level) {
      for (const std::size_t end = failures_.size(); done < end; ++done) {
        Failure examined = examine_atom(failures_[done].atom, level < most_levels);
        failures_[done] = std::move(examined);
      }
    }
    return goal;
  }

 private:
  /// Items that hold together for some values of the variables, which quantifiers had bound.
  struct Conjunction {
    std::vector<Term> items{};
    std::vector<Term> variables{};
  };

  Failure examine_atom(Term atom, bool within_reach) {
    const auto rules = program_.dependencies().rules_of(store_.predicate(atom));
    Failure failure{.atom = atom, .stored = rules.empty()};
    for (const std::size_t rule : rules) {
      if (is_fact(store_, program_.written(rule))) {
        failure.stored = true;
      } else if (within_reach) {
        failure.rules.push_back(examine_rule(rule, atom));
      } else {
        failure.cut = true;
      }
    }
    return failure;
  }

  /// Atoms that differ only in the names of their variables are one failure.
  std::size_t failure_of(Term atom) {
    Substitution numbered;
    for (const Term variable : store_.free_variables(atom)) {
      numbered.emplace_back(variable, store_.variable("V" + std::to_string(numbered.size())));
    }
    const auto [entry, is_new] =
        known_.try_emplace(substitute(store_, atom, numbered), failures_.size());
    if (is_new) {
      failures_.push_back({atom});
    }
    return entry->second;
  }

  FailedRule examine_rule(std::optional<std::size_t> index, Term call) {
    const Rule& rule = program_.written(index);
    FailedRule failed{index};
    Substitution given;
    if (!match_constants(store_.children(rule.head), store_.children(call), given)) {
      return failed;
    }
    const auto [held, solutions, blocked] =
        matcher_.meet(items_of(rule, call), free_variables(store_, parts_of(rule)), given);
    for (const Term item : held) {
      failed.held.push_back(substitute(store_, item, given));
    }
    failed.solutions = solutions.is_infinite ? std::nullopt : std::optional(solutions.count);
    failed.example = in_order(store_, rule,
                              {solutions.first.begin() + std::ssize(given), solutions.first.end()});
    if (blocked) {
      show_blocked(failed, substitute(store_, *blocked, given));
    } else {
      show_conflict(failed, solutions.first);
    }
    return failed;
  }

  /// The body's atoms and tests, and an equality for each variable that the call repeats.
  std::vector<Term> items_of(const Rule& rule, Term call) {
    std::vector<Term> items = rule.body.atoms;
    std::ranges::copy(store_.conjuncts(rule.body.test), std::back_inserter(items));
    const auto asked = store_.children(call);
    const auto head = store_.children(rule.head);
    for (std::size_t at = 0; at < asked.size(); ++at) {
      const auto first =
          static_cast<std::size_t>(std::ranges::find(asked, asked[at]) - asked.begin());
      if (is_variable(asked[at]) && head[first] != head[at]) {
        items.push_back(store_.equal(head[first], head[at]));
      }
    }
    return items;
  }

  void show_blocked(FailedRule& failed, Term item) {
    failed.blocked = item;
    failed.instance = substitute(store_, item, failed.example);
    if (store_.kind(item) == Kind::Atom) {
      failed.cause = Cause::Atom;
      failed.failures = {failure_of(failed.instance)};
      return;
    }
    failed.cause = Cause::Test;
    Conjunction denial;
    assume(denial, failed.instance, false);
    const Substitution values = solution_of(denial).value();
    for (const Term variable : denial.variables) {
      if (const Term value = substitute(store_, variable, values); value != variable) {
        failed.counterexample.emplace_back(variable, value);
      }
    }
    std::ranges::stable_partition(denial.items,
                                  [this](Term each) { return store_.kind(each) == Kind::Atom; });
    for (const Term each : denial.items) {
      add_evidence(failed, substitute(store_, each, failed.counterexample), true);
    }
  }

  /// Adds items that say that the formula holds, or that it does not.
  void assume(Conjunction& conjunction, Term formula, bool holds) {
    const Kind kind = store_.kind(formula);
    const auto children = store_.children(formula);
    if (kind == Kind::Not || kind == (holds ? Kind::And : Kind::Or)) {
      for (const Term child : children) {
        assume(conjunction, child, kind == Kind::Not ? !holds : holds);
      }
    } else if (kind == (holds ? Kind::Exists : Kind::Forall)) {
      const Term variable = fresh_variable(store_, children[0], conjunction.variables);
      conjunction.variables.push_back(variable);
      assume(conjunction, substitute(store_, children[1], {{children[0], variable}}), holds);
    } else {
      conjunction.items.push_back(holds ? formula : store_.negation(formula));
    }
  }

  /// A disjunction is taken case by case where that spares trying every constant for a variable.
  std::optional<Substitution> solution_of(Conjunction conjunction) {
    std::vector<Term>& items = conjunction.items;
    const auto is_unbound = [&](Term variable) {
      return std::ranges::none_of(items, [&](Term item) {
        return store_.kind(item) == Kind::Atom && store_.occurs_free(variable, item);
      });
    };
    const auto split = std::ranges::find_if(items, [&](Term item) {
      return (store_.kind(item) == Kind::Or || store_.kind(opposite(store_, item)) == Kind::And) &&
             std::ranges::any_of(store_.free_variables(item), is_unbound);
    });
    if (split == items.end()) {
      const Progress progress = matcher_.meet(items, {}, {});
      return progress.blocked ? std::nullopt : std::optional(progress.solutions.first);
    }
    const bool holds = store_.kind(*split) == Kind::Or;
    const auto cases = store_.children(holds ? *split : opposite(store_, *split));
    items.erase(split);
    for (const Term each : cases) {
      Conjunction chosen = conjunction;
      assume(chosen, each, holds);
      if (std::optional<Substitution> values = solution_of(std::move(chosen))) {
        return values;
      }
    }
    return std::nullopt;
  }

  /// Adds the atoms of a formula that speak for its holding, or for its not holding.
  void add_evidence(FailedRule& failed, Term formula, bool holds) {
    const Kind kind = store_.kind(formula);
    if (kind != Kind::Atom) {
      for (const Term child : store_.children(formula)) {
        add_evidence(failed, child, kind == Kind::Not ? !holds : holds);
      }
      return;
    }
    const bool can_tell = holds ? is_ground(store_, formula) : program_.has_finite_answers(formula);
    if (can_tell && matcher_.meet({formula}, {}, {}).blocked.has_value() != holds) {
      std::vector<std::size_t>& list = holds ? failed.inferences : failed.failures;
      const std::size_t item = holds ? inferences_.add(formula) : failure_of(formula);
      if (std::ranges::count(list, item) == 0) {
        list.push_back(item);
      }
    }
  }

  /// The whole body holds and yields nothing, so any derivations of its atoms are in conflict.
  void show_conflict(FailedRule& failed, const Substitution& values) {
    failed.cause = Cause::Conflict;
    failed.inferences = {inferences_.add(failed.rule, values)};
    std::vector<Term> updates = inferences_.updates_within(failed.inferences.front());
    std::vector<Term> conflicts = conflicts_among(store_, updates);
    sort_unique(store_, conflicts);
    failed.blocked = failed.instance = updated_atom(store_, conflicts.at(0));
  }

  InstrumentedProgram& program_;
  Store& store_;
  ItemMatcher matcher_;
  InferenceWriter& inferences_;
  std::vector<Failure>& failures_;
  std::map<Term, std::size_t> known_;
};

}  // namespace

void explain_failure(Grounding& grounding, InferenceWriter& inferences, std::size_t depth,
                     Graph& graph) {
  graph.failed_goal = Examiner(grounding, inferences, graph.failures).run(depth);
}

}  // namespace udl::explanation
