#include "solver/src/constraints/schedule.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "kernel/internal/terms.hpp"
#include "solver/src/tuning.hpp"

namespace udl::constraints {
namespace {

struct Unscheduled {
  Factor factor;
  std::vector<Term> variables;
};

std::vector<Unscheduled> factors_of(const Store& store, std::span<const SignedFormula> conjuncts,
                                    bool eliminates) {
  std::vector<Unscheduled> factors;
  std::map<std::vector<Term>, std::vector<SignedFormula>> clauses_over;
  for (const SignedFormula& formula : conjuncts) {
    if (formula.is_clause(store)) {
      auto variables = eliminates ? store.free_variables(formula.term()) : std::vector<Term>{};
      sort_unique(store, variables);
      clauses_over[variables].push_back(formula);
    } else {
      const bool has_atoms = !subterms(store, formula.term(), Kind::Atom).empty();
      factors.push_back({{{formula}, false, has_atoms}, store.free_variables(formula.term())});
    }
  }
  for (auto& [variables, clauses] : clauses_over) {
    factors.push_back({{std::move(clauses), true, false}, variables});
  }
  return factors;
}

}  // namespace

std::vector<Factor> schedule(const Store& store, std::span<const SignedFormula> conjuncts,
                             bool eliminates, const std::function<bool(Term)>& has_value) {
  std::vector<Unscheduled> factors = factors_of(store, conjuncts, eliminates);
  std::set<Term> seen;
  const auto cost = [&](const Unscheduled& next) {
    const auto known = static_cast<std::size_t>(std::count_if(
        next.variables.begin(), next.variables.end(),
        [&](Term variable) { return seen.contains(variable) || has_value(variable); }));
    const std::size_t unknown = next.variables.size() - known;
    const SignedFormula& formula = next.factor.formulas.front();
    const bool gives_values = formula.shape() == Shape::Atom && formula.holds();
    return std::tuple(next.factor.are_clauses && !eliminates, unknown != 0, !gives_values,
                      known == 0, unknown);
  };
  for (auto next = factors.begin(); next != factors.end(); ++next) {
    const auto best = std::min_element(
        next, next + std::min(tuning::factors_compared, factors.end() - next),
        [&](const Unscheduled& a, const Unscheduled& b) { return cost(a) < cost(b); });
    std::rotate(next, best, best + 1);
    seen.insert(next->variables.begin(), next->variables.end());
  }

  std::vector<Factor> ordered(factors.size());
  for (std::size_t i = factors.size(); i-- > 0;) {
    ordered[i] = std::move(factors[i].factor);
    for (const Term variable : factors[i].variables) {
      if (seen.erase(variable) != 0) {
        ordered[i].finished.push_back(variable);
      }
    }
  }
  return ordered;
}

}  // namespace udl::constraints
