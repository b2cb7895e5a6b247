#include "solver/src/engine/delay_negations.hpp"

#include <algorithm>
#include <utility>

#include "solver/src/analysis/components.hpp"

namespace udl::engine {
namespace {

Graph relation_graph(const datalog::Plan& plan) {
  Graph graph(plan.relations.size());
  for (const datalog::Clause& clause : plan.clauses) {
    for (const auto* const atoms : {&clause.positive, &clause.negative}) {
      for (const datalog::Atom& atom : *atoms) {
        graph[index_of(clause.head.relation)].push_back(index_of(atom.relation));
      }
    }
  }
  return graph;
}

/// Adds the question and its delayed answer, and returns the atom that reads the answer.
datalog::Atom ask_later(const datalog::Atom& negated, const Version& version,
                        const std::vector<datalog::Atom>& context, std::size_t delay,
                        SourceRule source, Plan& plan) {
  // The column of update sets is left out: the question is whether there is any.
  std::vector<Term> values = negated.arguments;
  values.resize(version.demand.bound.size());
  const datalog::Relation shape{
      .name = "the negation of " + plan.core.relations[index_of(negated.relation)].name,
      .arity = values.size()};
  const datalog::Atom question{plan.add_relation(shape), values};
  datalog::Atom absent{plan.add_relation(shape), values};
  plan.add_clause({.head = question, .positive = context}, source);
  plan.add_clause({.head = absent, .positive = {question}, .negative = {negated}, .delay = delay},
                  source);
  return absent;
}

}  // namespace

void delay_negations(const Store& store, const Dependencies& dependencies, const Adorned& adorned,
                     Plan& plan) {
  const auto component_of = strongly_connected_components(relation_graph(plan.core)).component_of;
  for (std::size_t rule = 0; rule < adorned.rules.size(); ++rule) {
    const std::size_t index = plan.clause_of_rule[rule];
    datalog::Clause clause = plan.core.clauses[index];
    const std::vector<datalog::Atom> context = clause.positive;
    const std::vector<datalog::Atom> negative = std::exchange(clause.negative, {});
    const auto steps = std::span(adorned.rules[rule].order.steps).last(negative.size());
    for (std::size_t at = 0; at < negative.size(); ++at) {
      const std::size_t read = index_of(negative[at].relation);
      if (component_of[read] != component_of[index_of(clause.head.relation)]) {
        clause.negative.push_back(negative[at]);
        continue;
      }
      // The predicate as written: no rule calls a twin, so its stratum says nothing of its
      // readers'.
      const std::size_t delay = 1 + dependencies.stratum_of(store.predicate(steps[at].atom));
      clause.positive.push_back(ask_later(negative[at], adorned.versions[read], context, delay,
                                          plan.sources[index], plan));
    }
    plan.core.clauses[index] = std::move(clause);
  }
}

}  // namespace udl::engine
