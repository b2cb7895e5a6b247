#include "props/src/theorems/readings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace udl::props {
namespace {

/// Definition 6 as printed: for each atom, negate just one member of Sol. So an atom counts only
/// where all the members apply.
Term comp_of_one_sol(Store& store, std::span<const Term> variables, std::span<const Answer> atoms,
                     const Universe& universe, const Limits& limits) {
  std::vector<Term> counted;
  for (const Answer& atom : atoms) {
    std::vector<Term> members;
    for (const Term member : store.disjuncts(sol(store, atom.updates, universe, limits))) {
      members.push_back(project(store, store.conjunction({atom.constraint, member}), variables,
                                universe, limits));
    }
    counted.push_back(members.empty() ? falsity : store.conjunction(members));
  }
  return neg(store, store.disjunction(counted), universe, limits);
}

/// Definition 11 as printed: Neg_c of the conjunction over a rule's negated atoms.
Term negated_conjunction(Store& store, std::span<const Term> definitions) {
  return store.negation(store.conjunction(definitions));
}

/// Definition 12 as printed: a stratum is unfolded with the one just below it alone.
bool is_previous(std::size_t stratum, std::size_t lower) { return lower + 1 == stratum; }

}  // namespace

std::vector<std::string> reading_names() {
  return {"comp-one-sol", "negc-conjunction", "previous-stratum"};
}

Reading reading_named(std::string_view name) {
  if (name == "comp-one-sol") {
    return {.comp = comp_of_one_sol};
  }
  if (name == "negc-conjunction") {
    return {.unfolding = {.neg_c = negated_conjunction}};
  }
  if (name == "previous-stratum") {
    return {.unfolding = {.sees = is_previous}};
  }
  throw InputError(fmt::format("there is no reading '{}'; choose from {}", name,
                               fmt::join(reading_names(), ", ")));
}

}  // namespace udl::props
