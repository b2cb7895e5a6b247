// The compositional semantics (Definition 12), stratum by stratum.
#include "udl/solver/compile.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/internal/fixpoint.hpp"
#include "solver/internal/unfolding.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/unfolding/negation.hpp"
#include "solver/src/unfolding/positive.hpp"
#include "solver/src/unfolding/rounds.hpp"

namespace udl {
namespace unfolding {
namespace {

/// Some constant that the compiled program may use.
Term any_constant(Store& store, const Program& program) {
  if (program.universe.is_finite()) {
    return as_constant(program.universe.constants().front());
  }
  for (const Rule& rule : program.rules) {
    if (const auto constants = subterms(store, parts_of(rule), Kind::Constant);
        !constants.empty()) {
      return constants.front();
    }
  }
  return store.constant("none");
}

/// Keeps a predicate without answers intensional. A variable in its head would never be bound.
Rule rule_without_answers(Store& store, const Program& program, Term head) {
  const std::vector<Term> arguments(store.children(head).size(), any_constant(store, program));
  return {store.with_children(head, arguments), {.test = falsity}};
}

/// Predicates come in the order in which the program first defines them. Rounds are shown as they
/// are.
std::vector<Rule> rules_of(Store& store, const Program& program, const Unfolded& unfolded,
                           const CompileOptions& options) {
  rewrite::Rewriter rewriter(store, program.universe, options.limits);
  std::vector<Rule> rules;
  std::set<Symbol> done;
  for (const Rule& source : program.rules) {
    const auto clauses = unfolded.find(store.predicate(source.head));
    if (clauses == unfolded.end() || !done.insert(clauses->first).second) {
      continue;
    }
    if (clauses->second.empty() && !options.rounds) {
      rules.push_back(rule_without_answers(store, program, source.head));
    }
    for (const Clause& clause : clauses->second) {
      rules.push_back(to_rule(store, clause));
      if (!options.rounds) {
        rename_quantified_apart(rewriter, rules.back());
      }
    }
  }
  return rules;
}

std::vector<const Stratum*> strata_for(const Dependencies& dependencies, const Goal* goal) {
  const std::set<Symbol> needed =
      goal != nullptr ? dependencies.needed_by(goal->body) : std::set<Symbol>{};
  std::vector<const Stratum*> strata;
  for (const Stratum& stratum : dependencies.strata()) {
    if (goal == nullptr || needed.contains(stratum.predicates.front())) {
      strata.push_back(&stratum);
    }
  }
  return strata;
}

Unfolded sources_of(Store& store, const Program& program, const Dependencies& dependencies,
                    std::span<const Stratum* const> strata) {
  const auto is_called = [&](Symbol predicate) { return dependencies.is_intensional(predicate); };
  Unfolded sources;
  for (const Stratum* stratum : strata) {
    for (const std::size_t rule : stratum->rules) {
      if (std::optional<Clause> clause = canonical_clause(store, program.rules[rule], is_called)) {
        sources[clause->predicate].push_back(std::move(*clause));
      }
    }
  }
  return sources;
}

/// With a goal, only for the predicates that it depends on.
Program compile_for(Store& store, const Program& program, const Goal* goal,
                    const CompileOptions& options) {
  const Dependencies dependencies(store, program.rules);
  const std::vector<const Stratum*> strata = strata_for(dependencies, goal);
  Budget budget(store, options.limits);
  Subsumption subsumption(program.universe, budget);
  if (options.rounds) {
    const Unfolded reached = unfold_rounds(store, sources_of(store, program, dependencies, strata),
                                           *options.rounds, subsumption);
    return {.universe = program.universe, .rules = rules_of(store, program, reached, options)};
  }
  PositiveStage positive(store, program, dependencies, subsumption);
  std::vector<std::pair<Symbol, std::size_t>> last_rounds;
  for (const Stratum* stratum : strata) {
    const std::size_t last_round = positive.add(*stratum);
    for (const Symbol predicate : stratum->predicates) {
      last_rounds.emplace_back(predicate, last_round);
    }
  }
  Unfolded unfolded = std::move(positive).result();
  Negator negator(store, dependencies, unfolded, subsumption);
  for (const Stage stage : {Stage::Factored, Stage::Complete}) {
    for (std::size_t i = 0; stage <= options.stage && i < last_rounds.size(); ++i) {
      const auto [predicate, round] = last_rounds[i];
      budget.turn_to(predicate, round, true);
      negator.bring_to(stage, predicate);
    }
  }
  return {.universe = program.universe, .rules = rules_of(store, program, unfolded, options)};
}

}  // namespace

std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            const Limits& limits) {
  Program compiled = compile_for(store, program, &goal, {Stage::Factored, limits});
  for (const Symbol predicate : Dependencies(store, compiled.rules).needed_by(goal.body)) {
    if (const auto facts = program.facts.find(predicate); facts != program.facts.end()) {
      compiled.facts.insert(*facts);
    }
  }
  return fixpoint::answers(store, compiled, goal, limits);
}

}  // namespace unfolding

Program compile(Store& store, const Program& program, const CompileOptions& options) {
  check_well_formed(store, program, {});
  return unfolding::compile_for(store, program, nullptr, options);
}

Program compile(Store& store, const Program& program, const Goal& goal,
                const CompileOptions& options) {
  check_well_formed(store, program, {&goal, 1});
  return unfolding::compile_for(store, program, &goal, options);
}

}  // namespace udl
