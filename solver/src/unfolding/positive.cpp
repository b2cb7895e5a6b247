// General rules read best, and their number need not grow with the universe. But recursion that
// collects updates makes them long, and then over a few constants their ground instances are far
// cheaper to find. So general rules get a short try, then ground ones, then general ones the rest.
#include "solver/src/unfolding/positive.hpp"

#include <algorithm>
#include <vector>

#include "solver/src/clauses/conversion.hpp"
#include "solver/src/tuning.hpp"
#include "solver/src/unfolding/ground.hpp"
#include "solver/src/unfolding/stable.hpp"

namespace udl::unfolding {

std::size_t PositiveStage::add(const Stratum& stratum) {
  Budget& budget = subsumption_.budget();
  std::size_t last_round = 0;
  const auto unfold_general = [&] {
    last_round = unfold_until_stable(store_, program_, stratum, unfolded_, subsumption_);
  };
  const bool done =
      program_.universe.is_finite() &&
      ((!calls_ground_rules(stratum) &&
        budget.try_within(budget.max_steps() / tuning::general_try_share, unfold_general)) ||
       try_ground(stratum));
  if (!done) {
    unfold_general();
  }
  return last_round;
}

bool PositiveStage::calls_ground_rules(const Stratum& stratum) const {
  return std::any_of(stratum.predicates.begin(), stratum.predicates.end(), [&](Symbol predicate) {
    const std::span<const Dependency> uses = dependencies_.dependencies_of(predicate);
    return std::any_of(uses.begin(), uses.end(), [&](const Dependency& use) {
      return !use.negated && ground_.contains(use.predicate);
    });
  });
}

Clauses PositiveStage::sources_below(const Stratum& stratum) const {
  std::vector<Symbol> predicates = stratum.predicates;
  std::set<Symbol> met(predicates.begin(), predicates.end());
  const auto is_called = [&](Symbol predicate) {
    if (dependencies_.is_intensional(predicate) && met.insert(predicate).second) {
      predicates.push_back(predicate);
    }
    return dependencies_.is_intensional(predicate);
  };
  Clauses sources;
  for (std::size_t done = 0; done < predicates.size();) {
    for (const std::size_t index : dependencies_.rules_of(predicates[done++])) {
      if (std::optional<Clause> source =
              canonical_clause(store_, program_.rules[index], is_called)) {
        sources.push_back(std::move(*source));
      }
    }
  }
  return sources;
}

bool PositiveStage::try_ground(const Stratum& stratum) {
  Budget& budget = subsumption_.budget();
  budget.turn_to(stratum.predicates.front(), 0);
  return budget.try_within(budget.max_steps() / tuning::ground_try_share, [&] {
    for (auto& [predicate, clauses] :
         unfold_ground(sources_below(stratum), stratum.predicates, program_.universe, budget)) {
      unfolded_[predicate] = std::move(clauses);
      ground_.insert(predicate);
    }
  });
}

}  // namespace udl::unfolding
