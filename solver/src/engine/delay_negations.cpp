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

void delay_negations(const Dependencies& dependencies, const Adorned& adorned, Plan& plan) {
  const auto component_of = strongly_connected_components(relation_graph(plan.core)).component_of;
  for (const std::size_t index : plan.clause_of_rule) {
    datalog::Clause clause = plan.core.clauses[index];
    const std::vector<datalog::Atom> context = clause.positive;
    for (const datalog::Atom& negated : std::exchange(clause.negative, {})) {
      if (component_of[index_of(negated.relation)] !=
          component_of[index_of(clause.head.relation)]) {
        clause.negative.push_back(negated);
        continue;
      }
      const Version& version = adorned.versions[index_of(negated.relation)];
      const std::size_t delay = 1 + dependencies.stratum_of(version.predicate);
      clause.positive.push_back(
          ask_later(negated, version, context, delay, plan.sources[index], plan));
    }
    plan.core.clauses[index] = std::move(clause);
  }
}

}  // namespace udl::engine
