// What must not matter: the choice of strata, and the order in which anything is written.
#include <algorithm>
#include <map>

#include "props/src/theorems/checks.hpp"
#include "solver/internal/dependencies.hpp"
#include "solver/internal/fixpoint.hpp"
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

std::string shuffled_text(Check& check) {
  Store& store = check.store;
  std::vector<std::string> clauses{"?- " + shuffled_text(store, check.goal.body, check.random) +
                                   ".\n"};
  for (const Rule& rule : check.program.rules) {
    clauses.push_back(to_string(store, rule.head) + " :- " +
                      shuffled_text(store, rule.body, check.random) + ".\n");
  }
  for (const Term fact : facts_of(store, check.program.facts)) {
    clauses.push_back(to_string(store, fact) + ".\n");
  }
  if (check.program.universe.is_finite()) {
    std::vector<Symbol> constants = check.expected.over;
    check.random.shuffle(constants);
    clauses.push_back(to_string(store, Program{Universe::finite(constants)}));
  }
  check.random.shuffle(clauses);
  std::string text;
  for (const std::string& clause : clauses) {
    text += clause;
  }
  return text;
}

}  // namespace

void any_stratification_agrees(Check& check) {
  const Dependencies dependencies(check.store, check.program.rules);
  for (const std::vector<Stratum>& strata : {dependencies.strata(), dependencies.fewest_strata(),
                                             random_strata(dependencies, check.random)}) {
    check.require_expected({"the fixpoint, under some stratification",
                            check.ground(fixpoint::answers(check.store, check.program, check.goal,
                                                           strata, check.limits))});
  }
  const std::vector<Rule> rules = check.relevant_part().rules;
  paper::Strata strata;
  for (const Stratum& stratum : random_strata(Dependencies(check.store, rules), check.random)) {
    strata.emplace_back();
    for (const std::size_t rule : stratum.rules) {
      strata.back().push_back(rules[rule]);
    }
  }
  const paper::Clauses m =
      paper::fix(check.context(), strata, check.program.facts, check.goal.body);
  check.require_expected({"the paper, under random strata",
                          check.ground(paper::answer_constraints(check.context(), check.goal, m))});
}

/// The shuffled text is read into a new store, so that all ids come in another order too.
void any_order_agrees(Check& check) {
  const std::string text = shuffled_text(check);
  Store store;
  const Program program = parse_program(store, text);
  std::vector<Term> variables;
  for (const Term variable : check.goal.variables) {
    variables.push_back(store.variable(to_string(check.store, variable)));
  }
  std::vector<Symbol> over;
  for (const Symbol constant : check.expected.over) {
    over.push_back(store.intern(check.store.text(constant)));
  }
  for (const Evaluator via : {Evaluator::Engine, Evaluator::Fixpoint}) {
    const Options options{via, check.limits};
    const Answers written = answers(check.store, check.program, check.goal, options);
    const Answers shuffled = answers(store, program, program.goals.front(), options);
    const auto before =
        lines_of(check.store, check.ground(written.list(check.store)), check.goal.variables);
    const auto after = lines_of(
        store, instances(store, shuffled.list(store), variables, over, check.limits), variables);
    if (before != after && !check.fault) {
      check.fault = Fault{"the answers change when the program is written as\n" + text,
                          {{"as written", before}, {"shuffled", after}}};
    }
  }
}

}  // namespace udl::props::checks
