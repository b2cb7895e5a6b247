#include "solver/src/unfolding/rounds.hpp"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "solver/src/unfolding/unfold.hpp"

namespace udl::unfolding {
namespace {

void add_if_new(Definition& definition, Clause clause, std::size_t serial,
                Subsumption& subsumption) {
  if (!subsumption.is_solvable(clause)) {
    return;
  }
  const std::vector<Entry*> near = definition.near(clause);
  Entry& added = definition.add(std::move(clause), serial);
  const auto maps_into = [&](const Entry& from, const Entry& into) {
    const Pattern* const subsumer = &from.pattern;
    return subsumption.at_sight(into.whole, {&subsumer, 1});
  };
  if (std::any_of(near.begin(), near.end(), [&](const Entry* old) {
        return old->clause.size() == added.clause.size() && maps_into(*old, added) &&
               maps_into(added, *old);
      })) {
    definition.drop(added);
  }
}

Clauses unfold_once(const Store& store, const Clauses& sources, std::map<Symbol, Callees>& callees,
                    Subsumption& subsumption) {
  Definition definition(subsumption.budget());
  std::size_t serial = 0;
  for (const Clause& source : sources) {
    std::vector<const Callees*> choices;
    for (const Symbol called : called_by(source)) {
      choices.push_back(&callees[called]);
    }
    unfold(store, source, choices, subsumption.budget(), [&](Clause clause) {
      add_if_new(definition, std::move(clause), ++serial, subsumption);
    });
  }
  return definition.take();
}

}  // namespace

Unfolded unfold_rounds(const Store& store, const Unfolded& sources, std::size_t count,
                       Subsumption& subsumption) {
  Unfolded known;
  for (std::size_t round = 1; round <= count; ++round) {
    std::map<Symbol, Callees> callees;
    for (const auto& [predicate, clauses] : known) {
      callees[predicate] = callees_in(clauses);
      subsumption.budget().remove_rules(clauses);
    }
    Unfolded next;
    for (const auto& [predicate, clauses] : sources) {
      subsumption.budget().turn_to(predicate, round);
      next[predicate] = unfold_once(store, clauses, callees, subsumption);
    }
    if (next == known) {
      break;
    }
    known = std::move(next);
  }
  return known;
}

}  // namespace udl::unfolding
