#include "solver/src/fixpoint/interpretation.hpp"

#include <utility>

#include "kernel/internal/terms.hpp"
#include "solver/src/constraints/complement.hpp"

namespace udl::fixpoint {

Relation& Interpretation::atoms(Symbol predicate, std::size_t arity) {
  const auto [entry, is_new] = atoms_.try_emplace(predicate, arity);
  if (const auto rows = is_new ? facts_.find(predicate) : facts_.end(); rows != facts_.end()) {
    // In order, the index skips furthest, and the result does not depend on how facts are listed.
    const Rows in_order = sorted(context_.store(), rows->second);
    for (std::size_t row = 0; row < in_order.size(); ++row) {
      context_.tick();
      entry->second.append({as_constants(in_order[row])});
    }
  }
  return entry->second;
}

Relation& Interpretation::negations(Symbol predicate, std::size_t arity) {
  return negations_.try_emplace(predicate, arity).first->second;
}

void Interpretation::forget(Symbol predicate) {
  atoms_.erase(predicate);
  negations_.erase(predicate);
  without_updates_.erase(predicate);
}

bool Interpretation::has_only_named_constants(Symbol predicate, std::size_t arity) {
  return !negations_.contains(predicate) && without_updates(predicate, arity).is_ground();
}

Cubes Interpretation::where(Symbol predicate, std::span<const Term> arguments, bool holds) {
  if (const auto found = negations_.find(predicate); !holds && found != negations_.end()) {
    return instances(found->second, arguments);
  }
  Cubes cubes = instances(without_updates(predicate, arguments.size()), arguments);
  return holds ? cubes : complement(context_, std::move(cubes));
}

/// A test asks only whether there is an answer, so updates give way to their Sol.
const Relation& Interpretation::without_updates(Symbol predicate, std::size_t arity) {
  const Relation& relation = atoms(predicate, arity);
  if (!relation.has_updates()) {
    return relation;
  }
  const auto [entry, is_new] = without_updates_.try_emplace(predicate, arity);
  if (is_new) {
    for (const ConstrainedAtom& atom : relation.atoms()) {
      const Cubes applies =
          applicability(context_, atom.disequalities, atom.is_ground() ? Updates{} : atom.updates,
                        atom.head_variables);
      for (ConstrainedAtom& each : project_each(context_, scratch_, applies, atom.arguments, {})) {
        entry->second.add(context_, std::move(each));
      }
    }
  }
  return entry->second;
}

Cubes Interpretation::instances(const Relation& relation, std::span<const Term> arguments) {
  Cubes cubes;
  const auto matches = relation.matching(arguments);
  for (auto place = matches.from(0); place; place = matches.from(*place + 1)) {
    context_.tick();
    const Trial trial(scratch_);
    if (!assume_instance(scratch_, relation.atoms()[*place], arguments, 0)) {
      continue;
    }
    if (trial.assumed().empty()) {
      return {Cube{}};
    }
    cubes.push_back(scratch_.cube());
  }
  return cubes;
}

}  // namespace udl::fixpoint
