#include "solver/src/engine/delay_negations.hpp"

#include <utility>

#include "solver/src/analysis/components.hpp"

namespace udl::engine {
namespace {

/// For each relation, the number of its component, bottom up. Without the magic clauses the plan is
/// stratified, and these are the strata of the versions, whichever predicates the calls went to.
std::vector<std::size_t> component_numbers(const Plan& plan, bool with_magic) {
  Graph graph(plan.relations.size());
  for (const datalog::Clause& clause : plan.core.clauses) {
    if (!with_magic && plan.version_of(clause.head.relation) == nullptr) {
      continue;
    }
    for (const auto* const atoms : {&clause.positive, &clause.negative}) {
      for (const datalog::Atom& atom : *atoms) {
        graph[index_of(clause.head.relation)].push_back(index_of(atom.relation));
      }
    }
  }
  return strongly_connected_components(graph).component_of;
}

/// Adds the question and its delayed answer, and returns the atom that reads the answer.
datalog::Atom ask_later(const datalog::Atom& negated, const std::vector<datalog::Atom>& context,
                        std::size_t delay, SourceRule source, Plan& plan) {
  // The column of update sets is left out: the question is whether there is any.
  std::vector<Term> values = negated.arguments;
  values.resize(plan.version_of(negated.relation)->demand.bound.size());
  const auto helper = [&](std::string_view prefix) {
    return datalog::Atom{
        plan.add_helper(negated.relation, prefix, "the negation of", values.size()), values};
  };
  const datalog::Atom question = helper("question");
  datalog::Atom absent = helper("absent");
  plan.add_clause({.head = question, .positive = context}, {source});
  plan.add_clause({.head = absent, .positive = {question}, .negative = {negated}, .delay = delay},
                  {source});
  return absent;
}

}  // namespace

bool delay_negations(const Limits& limits, Plan& plan) {
  const std::vector<std::size_t> component_of = component_numbers(plan, true);
  const std::vector<std::size_t> stratum_of = component_numbers(plan, false);
  const std::size_t clauses = plan.clauses.size();
  for (std::size_t index = 0; index < clauses; ++index) {
    datalog::Clause clause = std::move(plan.core.clauses[index]);
    std::vector<datalog::Atom> answers;
    for (datalog::Atom& negated : std::exchange(clause.negative, {})) {
      const std::size_t read = index_of(negated.relation);
      if (component_of[read] == component_of[index_of(clause.head.relation)]) {
        limits.check_time(planning_work);
        answers.push_back(ask_later(negated, clause.positive, 1 + stratum_of[read],
                                    plan.clauses[index].source, plan));
      } else {
        clause.negative.push_back(std::move(negated));
      }
    }
    clause.positive.insert(clause.positive.end(), answers.begin(), answers.end());
    plan.core.clauses[index] = std::move(clause);
  }
  return plan.clauses.size() > clauses;
}

}  // namespace udl::engine
