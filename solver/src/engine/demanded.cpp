#include "solver/src/engine/demanded.hpp"

#include <utility>

#include "solver/src/engine/evaluation.hpp"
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
  const Passes passes(options);
  const FlatProgram flat =
      flatten(store, program, Dependencies(store, program.rules), goal, options.limits);
  Analysis analysis(store, flat, passes, options.limits);
  Costs costs;
  Evaluated found = evaluate(analysis, find_selective(analysis),
                             {.roots = {{flat.goal}}, .wants_all = true}, options, costs);
  std::vector<DemandedRelation> relations;
  for (std::size_t relation = 0; relation < found.plan.relations.size(); ++relation) {
    const auto& [label, version, magic] = found.plan.relations[relation];
    if (!version) {
      continue;
    }
    Rows calls = magic ? found.take(*magic) : Rows();
    if (!magic) {
      calls.add(std::span<const Symbol>());
    }
    const Adornment& bound = version->demand.bound;
    relations.push_back({version->predicate, bound, std::move(calls),
                         first_columns(std::move(found.rows[relation]), bound.size())});
  }
  return relations;
}

}  // namespace udl::engine
