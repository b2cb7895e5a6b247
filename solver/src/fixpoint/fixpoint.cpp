#include "solver/internal/fixpoint.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/fixpoint/closure.hpp"
#include "solver/src/fixpoint/consequences.hpp"
#include "solver/src/fixpoint/growth.hpp"
#include "solver/src/fixpoint/notation.hpp"

namespace udl {
namespace fixpoint {
namespace {

constexpr std::string_view work = "the fixpoint";

/// The sequence M1, M2... of Definition 7: each stratum is closed under T, and then complemented.
class Evaluation {
 public:
  Evaluation(Store& store, const Program& program, const Limits& limits)
      : store_(store),
        program_(program),
        context_(store, program.universe, limits, work),
        interpretation_(context_, program.facts) {}

  /// T↑ω, for those rules of the stratum whose predicates are wanted.
  void close(const Stratum& stratum, const std::function<bool(Symbol)>& is_wanted,
             const OnUnbounded& on_unbounded) {
    std::vector<const Rule*> rules;
    for (const std::size_t rule : stratum.rules) {
      if (is_wanted(store_.predicate(program_.rules[rule].head))) {
        rules.push_back(&program_.rules[rule]);
      }
    }
    close_under(store_, context_, interpretation_, rules, on_unbounded);
  }

  /// Makes Comp of a complete predicate explicit, and adds its literals to `fixpoint`.
  void complete(Symbol predicate, std::size_t arity, StratumFixpoint& fixpoint) {
    const std::vector<Term> variables = head_variables(store_, arity);
    const Term atom = store_.atom(predicate, variables);
    const std::vector<Answer> holds =
        answers_of(store_, interpretation_.atoms(predicate, arity), variables);
    const Term fails = comp(store_, variables, holds, program_.universe, context_.limits());

    fixpoint.predicates.push_back(predicate);
    for (const Answer& answer : holds) {
      fixpoint.atoms.push_back({atom, answer});
    }
    Relation& negations = interpretation_.negations(predicate, arity);
    for (const Term constraint : store_.disjuncts(fails)) {
      fixpoint.negations.push_back({store_.negation(atom), {constraint}});
      for (ConstrainedAtom& each : atoms_of(context_, {constraint}, variables)) {
        negations.append(std::move(each));
      }
    }
  }

  void forget(Symbol predicate) { interpretation_.forget(predicate); }

  /// A goal is evaluated as the body of a rule. Throws if it has infinitely many answers.
  Relation solve(const Goal& goal) {
    const Rule rule{store_.atom(store_.intern("goal"), goal.variables), goal.body, goal.origin};
    Consequences consequences(store_, context_, interpretation_, rule);
    Relation relation(goal.variables.size());
    Growth growth(context_);
    for (ConstrainedAtom& answer : consequences.from(consequences.everything())) {
      growth.add(relation, std::move(answer), false);
      require_finite(store_, relation);
    }
    relation.drop_redundant(context_);
    return relation;
  }

 private:
  Store& store_;
  const Program& program_;
  Context context_;
  Interpretation interpretation_;
};

std::vector<Symbol> by_name(const Store& store, std::vector<Symbol> predicates) {
  std::sort(predicates.begin(), predicates.end(),
            [&](Symbol a, Symbol b) { return store.text(a) < store.text(b); });
  return predicates;
}

bool tests_an_atom(const Store& store, const Program& program, const Stratum& stratum) {
  return std::any_of(stratum.rules.begin(), stratum.rules.end(), [&](std::size_t rule) {
    return !subterms(store, program.rules[rule].body.test, Kind::Atom).empty();
  });
}

/// For each stratum, the predicates that no later one reads, nor the goal.
std::vector<std::vector<Symbol>> last_read_by(const Store& store, const Dependencies& dependencies,
                                              std::span<const Stratum> strata, const Goal& goal) {
  std::set<Symbol> read_later;
  for (const Term atom : subterms(store, parts_of(goal.body), Kind::Atom)) {
    read_later.insert(store.predicate(atom));
  }
  std::vector<std::vector<Symbol>> last_read(strata.size());
  for (std::size_t i = strata.size(); i-- > 0;) {
    for (const Symbol predicate : strata[i].predicates) {
      for (const Dependency& dependency : dependencies.dependencies_of(predicate)) {
        if (read_later.insert(dependency.predicate).second) {
          last_read[i].push_back(dependency.predicate);
        }
      }
    }
  }
  return last_read;
}

std::vector<Answer> answers_in(Store& store, const Program& program, const Goal& goal,
                               const Dependencies& dependencies, std::span<const Stratum> strata,
                               const Limits& limits) {
  const std::set<Symbol> needed = dependencies.needed_by(goal.body);
  Evaluation evaluation(store, program, limits);
  // A goal that tests no atom only gains answers as the strata grow, so it can be tried early.
  const bool is_monotone = subterms(store, goal.body.test, Kind::Atom).empty();
  const OnUnbounded try_goal = [&](const Relation&) {
    if (is_monotone) {
      evaluation.solve(goal);
    }
  };
  const auto last_read = last_read_by(store, dependencies, strata, goal);
  for (std::size_t i = 0; i < strata.size(); ++i) {
    evaluation.close(
        strata[i], [&](Symbol predicate) { return needed.contains(predicate); }, try_goal);
    for (const Symbol predicate : last_read[i]) {
      evaluation.forget(predicate);
    }
  }
  return answers_of(store, evaluation.solve(goal), goal.variables);
}

}  // namespace

std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            const Limits& limits) {
  const Dependencies dependencies(store, program.rules);
  return answers_in(store, program, goal, dependencies, dependencies.strata(), limits);
}

std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            std::span<const Stratum> strata, const Limits& limits) {
  return answers_in(store, program, goal, Dependencies(store, program.rules), strata, limits);
}

}  // namespace fixpoint

std::vector<StratumFixpoint> fix(Store& store, const Program& program, const Limits& limits) {
  check_well_formed(store, program, {});
  const Dependencies dependencies(store, program.rules);
  const std::vector<Stratum>& strata = dependencies.strata();
  const std::map<Symbol, Predicate> predicates = predicates_of(store, program);
  fixpoint::Evaluation evaluation(store, program, limits);
  std::vector<StratumFixpoint> fixpoints;
  const auto complete = [&](std::vector<Symbol> symbols) {
    for (const Symbol predicate : fixpoint::by_name(store, std::move(symbols))) {
      evaluation.complete(predicate, predicates.at(predicate).arity, fixpoints.back());
    }
  };

  std::vector<Symbol> extensional;
  for (const auto& [symbol, predicate] : predicates) {
    if (!predicate.intensional) {
      extensional.push_back(symbol);
    }
  }
  if (!extensional.empty()) {
    fixpoints.emplace_back();
    complete(std::move(extensional));
  }
  for (const Stratum& stratum : strata) {
    if (fixpoints.empty() || &stratum != strata.data() ||
        fixpoint::tests_an_atom(store, program, stratum)) {
      fixpoints.emplace_back();
    }
    evaluation.close(
        stratum, [](Symbol) { return true; },
        [&](const fixpoint::Relation& relation) { require_finite(store, relation); });
    complete(stratum.predicates);
  }
  return fixpoints;
}

}  // namespace udl
