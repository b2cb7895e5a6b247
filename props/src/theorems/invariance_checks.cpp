// What must not matter: the choice of strata, and the order in which anything is written.
#include <algorithm>
#include <map>

#include "props/src/theorems/checks.hpp"
#include "solver/internal/dependencies.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::props::checks {
namespace {

/// Lifts each set of mutually recursive predicates by chance above the lowest place it can take.
std::vector<Stratum> random_strata(const Dependencies& dependencies, Random& random) {
  std::vector<std::size_t> places;
  std::map<std::size_t, Stratum> merged;
  for (const Stratum& component : dependencies.strata()) {
    std::size_t place = 0;
    for (const Symbol predicate : component.predicates) {
      for (const Dependency& below : dependencies.dependencies_of(predicate)) {
        if (dependencies.is_intensional(below.predicate) &&
            dependencies.stratum_of(below.predicate) < places.size()) {
          place = std::max(
              place, places[dependencies.stratum_of(below.predicate)] + (below.negated ? 1 : 0));
        }
      }
    }
    Stratum& stratum = merged[places.emplace_back(place + random.below(3))];
    stratum.predicates.insert(stratum.predicates.end(), component.predicates.begin(),
                              component.predicates.end());
    stratum.rules.insert(stratum.rules.end(), component.rules.begin(), component.rules.end());
    std::sort(stratum.rules.begin(), stratum.rules.end());
    stratum.recursive = true;
  }
  std::vector<Stratum> strata;
  for (auto& [place, stratum] : merged) {
    strata.push_back(std::move(stratum));
  }
  return strata;
}

/// The body's items in any order, as text.
std::string shuffled_text(const Store& store, const Body& body, Random& random) {
  std::vector<Body> items;
  for (const Term atom : body.atoms) {
    items.push_back({.atoms = {atom}});
  }
  for (const Term update : body.updates) {
    items.push_back({.updates = {update}});
  }
  for (const Term test : store.conjuncts(body.test)) {
    items.push_back({.test = test});
  }
  random.shuffle(items);
  std::string text;
  for (const Body& item : items) {
    text += (text.empty() ? "" : ", ") + to_string(store, item);
  }
  return text.empty() ? "true" : text;
}

std::string shuffled_text(Trial& trial) {
  Store& store = trial.store;
  std::vector<std::string> clauses{"?- " + shuffled_text(store, trial.goal.body, trial.random) +
                                   ".\n"};
  for (const Rule& rule : trial.program.rules) {
    clauses.push_back(to_string(store, rule.head) + " :- " +
                      shuffled_text(store, rule.body, trial.random) + ".\n");
  }
  for (const Term fact : facts_of(store, trial.program.facts)) {
    clauses.push_back(to_string(store, fact) + ".\n");
  }
  if (trial.program.universe.is_finite()) {
    std::vector<Symbol> constants = trial.expected.over;
    trial.random.shuffle(constants);
    clauses.push_back(to_string(store, Program{Universe::finite(constants)}));
  }
  trial.random.shuffle(clauses);
  std::string text;
  for (const std::string& clause : clauses) {
    text += clause;
  }
  return text;
}

}  // namespace

void any_stratification_agrees(Trial& trial) {
  const Dependencies dependencies(trial.store, trial.program.rules);
  const auto under = [&](std::span<const Stratum> strata) {
    return trial.ground(
        fixpoint::answers(trial.store, trial.program, trial.goal, strata, trial.limits));
  };
  const GroundAnswers finest = under(dependencies.strata());
  trial.require_same({"fewest strata", under(dependencies.fewest_strata())},
                     {"finest strata", finest});
  trial.require_same({"random strata", under(random_strata(dependencies, trial.random))},
                     {"finest strata", finest});
}

/// The shuffled text is read into a new store, so that all ids come in another order too.
void any_order_agrees(Trial& trial) {
  const std::string text = shuffled_text(trial);
  Store store;
  const Program program = parse_program(store, text);
  std::vector<Term> variables;
  for (const Term variable : trial.goal.variables) {
    variables.push_back(store.variable(to_string(trial.store, variable)));
  }
  std::vector<Symbol> over;
  for (const Symbol constant : trial.expected.over) {
    over.push_back(store.intern(trial.store.text(constant)));
  }
  for (const Evaluator via : {Evaluator::Engine, Evaluator::Fixpoint}) {
    const Options options{via, trial.limits};
    const Answers written = answers(trial.store, trial.program, trial.goal, options);
    const Answers shuffled = answers(store, program, program.goals.front(), options);
    const auto before =
        lines_of(trial.store, trial.ground(written.list(trial.store)), trial.goal.variables);
    const auto after = lines_of(
        store, instances(store, shuffled.list(store), variables, over, trial.limits), variables);
    if (before != after && !trial.fault) {
      trial.fault = Fault{"the answers change when the program is written as\n" + text,
                          {{"as written", before}, {"shuffled", after}}};
    }
  }
}

}  // namespace udl::props::checks
