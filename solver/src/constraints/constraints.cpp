// The public calls: each checks its input, numbers the variables, and works on cubes.
#include "udl/solver/constraints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "kernel/internal/terms.hpp"
#include "solver/src/constraints/checks.hpp"
#include "solver/src/constraints/complement.hpp"
#include "solver/src/constraints/dnf.hpp"
#include "solver/src/constraints/minimize.hpp"
#include "solver/src/constraints/satisfy.hpp"
#include "solver/src/constraints/sets/solve.hpp"

namespace udl {
namespace constraints {
namespace {

/// The least variable of a class stands for it, so this order decides how results are written.
std::vector<Term> ordered_variables(const Store& store, std::span<const Term> terms) {
  std::vector<Term> variables = free_variables(store, terms);
  sort_unique(store, variables);
  return variables;
}

/// The formula with all but `onto` eliminated, as a disjunction from which nothing can be dropped.
Term minimal_form(Store& store, const Context& context, const SignedFormula& formula,
                  const std::optional<std::set<Term>>& onto = std::nullopt) {
  const std::vector<Term> variables = ordered_variables(store, std::array{formula.term()});
  Numbering numbering(variables);
  Dnf::Hidden hidden;
  for (const Term variable : variables) {
    if (onto && !onto->contains(variable)) {
      hidden.push_back(numbering.number(variable));
    }
  }
  if (has_sets(store, formula.term())) {
    std::vector<Term> gone(hidden.size());
    std::ranges::transform(hidden, gone.begin(), [&](Term next) { return numbering.leaf(next); });
    const Term meant = formula.holds() ? formula.term() : store.negation(formula.term());
    return minimal_disjunction(store, context, {meant, truth, gone, true});
  }
  SolvedForm nothing;
  Dnf dnf(context, numbering, nothing);
  // A complement is minimal already.
  const std::vector<SignedFormula> conjuncts = formula.operands(store, Shape::All);
  const bool negates_cubes =
      std::all_of(conjuncts.begin(), conjuncts.end(),
                  [&](const SignedFormula& next) { return next.is_clause(store); });
  return numbering.disjunction(store, hidden.empty() && negates_cubes
                                          ? complement(context, dnf.of(formula.opposite(store)))
                                          : minimize(context, dnf.of(formula, hidden)));
}

/// Constants that the formula does not mention: a to z, then c27, c28...
class UnusedConstants {
 public:
  UnusedConstants(Store& store, Term formula) : store_(store) {
    const std::vector<Term> used = subterms(store, formula, Kind::Constant);
    used_.insert(used.begin(), used.end());
  }

  Term next() {
    constexpr std::size_t letters = 26;
    while (true) {
      const Term constant =
          store_.constant(count_ < letters ? std::string(1, static_cast<char>('a' + count_))
                                           : fmt::format("c{}", count_ + 1));
      ++count_;
      if (!used_.contains(constant)) {
        return constant;
      }
    }
  }

 private:
  Store& store_;
  std::set<Term> used_;
  std::size_t count_ = 0;
};

}  // namespace
}  // namespace constraints

bool solvable(Store& store, Term formula, const Universe& universe, const Limits& limits) {
  if (!universe.is_finite()) {
    if (const auto decided = constraints::solve_short_conjunction(store, formula)) {
      return *decided;
    }
  }
  constraints::check_formulas(store, {&formula, 1}, universe);
  const constraints::Context context(store, universe, limits, "the search for a solution");
  return satisfy(store, context, formula, store.free_variables(formula)).has_value();
}

std::optional<Term> witness(Store& store, Term formula, const Universe& universe,
                            const Limits& limits) {
  constraints::check_formulas(store, {&formula, 1}, universe);
  const constraints::Context context(store, universe, limits, "the search for a solution");
  const std::vector<Term> variables = constraints::ordered_variables(store, {&formula, 1});
  const auto values = satisfy(store, context, formula, variables);
  if (!values) {
    return std::nullopt;
  }
  constraints::UnusedConstants unused(store, formula);
  std::map<Term, Term> names;
  std::vector<Term> equalities;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Term value = (*values)[i];
    if (!names.contains(value)) {
      names.emplace(value, is_constant(value) ? value : unused.next());
    }
    equalities.push_back(store.equal(variables[i], names.at(value)));
  }
  return store.conjunction(equalities);
}

Term neg(Store& store, Term formula, const Universe& universe, const Limits& limits) {
  constraints::check_formulas(store, {&formula, 1}, universe);
  const constraints::Context context(store, universe, limits, "the negation");
  return constraints::minimal_form(store, context, {store, formula, false});
}

Term project(Store& store, Term formula, std::span<const Term> onto, const Universe& universe,
             const Limits& limits) {
  constraints::check_formulas(store, {&formula, 1}, universe);
  constraints::check_variables(store, onto);
  const constraints::Context context(store, universe, limits, "the projection");
  return constraints::minimal_form(store, context, {store, formula},
                                   std::set<Term>(onto.begin(), onto.end()));
}

Term sol(Store& store, std::span<const Term> updates, const Universe& universe,
         const Limits& limits) {
  constraints::check_updates(store, updates, universe);
  const constraints::Context context(store, universe, limits, "Sol");
  constraints::Numbering numbering(constraints::ordered_variables(store, updates));
  const constraints::Updates numbered = numbering.updates(store, updates);
  return numbering.disjunction(store, complement(context, conflicts(context, numbered)));
}

Term comp(Store& store, std::span<const Term> variables, std::span<const Answer> answers,
          const Universe& universe, const Limits& limits) {
  std::vector<Term> formulas;
  std::vector<Term> updates;
  for (const Answer& answer : answers) {
    formulas.push_back(answer.constraint);
    updates.insert(updates.end(), answer.updates.begin(), answer.updates.end());
  }
  constraints::check_variables(store, variables);
  constraints::check_formulas(store, formulas, universe);
  constraints::check_updates(store, updates, universe);
  if (const auto sets = subterms(store, formulas, Kind::In); !sets.empty()) {
    throw InputError(
        fmt::format("an answer has only `=` and `!=`, not `{}`", to_string(store, sets.front())));
  }

  const constraints::Context context(store, universe, limits, "Comp");
  constraints::Numbering numbering(variables);
  const std::size_t visible = numbering.size();
  constraints::SolvedForm nothing;
  constraints::Dnf dnf(context, numbering, nothing);
  constraints::Cubes holds;
  for (const Answer& answer : answers) {
    const constraints::Updates own = numbering.updates(store, answer.updates);
    for (constraints::Cube& cube : dnf.of({store, answer.constraint})) {
      for (constraints::Cube& applies : applicability(context, std::move(cube), own, visible)) {
        holds.push_back(std::move(applies));
      }
    }
  }
  return numbering.disjunction(store, complement(context, std::move(holds)));
}

}  // namespace udl
