#include "solver/src/engine/demanded.hpp"

#include <utility>

#include "solver/src/engine/attempt.hpp"
#include "solver/src/engine/delay_negations.hpp"
#include "solver/src/engine/flatten.hpp"

namespace udl::engine {
namespace {

Rows first_columns(Rows rows, std::size_t count) {
  if (rows.arity() == count) {
    return rows;
  }
  Rows narrower(count);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    narrower.add(rows[row].first(count));
  }
  return narrower;
}

}  // namespace

std::vector<DemandedRelation> demanded_relations(Store& store, const Program& program,
                                                 const Goal& goal, const Options& options) {
  const FlatProgram flat = flatten(store, program, goal);
  Analysis analysis(store, flat, options.limits);
  const Root root{flat.goal};
  std::vector<DemandedRelation> relations;
  attempt_plans(store, {analysis, {&root, 1}}, options.limits, [&](Attempt& attempt) {
    Plan& plan = attempt.plan;
    const std::vector<Version>& versions = attempt.adorned.versions;
    for (std::size_t version = 0; version < versions.size(); ++version) {
      plan.core.relations[version].wanted = true;
    }
    for (const auto& [version, asked] : plan.asked) {
      plan.core.relations[index_of(asked)].wanted = true;
    }
    delay_negations(store, analysis.dependencies, attempt.adorned, plan);
    datalog::Result result = datalog::evaluate(plan.core, attempt.limits, options.threads);
    for (std::size_t version = 0; version < versions.size(); ++version) {
      const Adornment& bound = versions[version].demand.bound;
      Rows calls;
      if (any_bound(bound)) {
        calls = std::move(result.rows[index_of(plan.asked.at(version))]);
      } else {
        calls.add(std::span<const Symbol>());
      }
      relations.push_back({versions[version].predicate, bound, std::move(calls),
                           first_columns(std::move(result.rows[version]), bound.size())});
    }
  });
  return relations;
}

}  // namespace udl::engine
