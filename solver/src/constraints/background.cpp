// The public calls that take a background constraint, and first-match lists.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/constraints/checks.hpp"
#include "solver/src/constraints/sets/solve.hpp"
#include "solver/src/tuning.hpp"
#include "udl/solver/constraints.hpp"

namespace udl {
namespace constraints {
namespace {

/// Reads an order as the part of its variable's domain that it holds for.
class OrderAsSet {
 public:
  OrderAsSet(Store& store, Term given, const Universe& universe, const Limits& limits)
      : store_(store), given_(given), universe_(universe), limits_(limits) {}

  Term operator()(Term membership, const Location& place) {
    const Term variable = store_.children(membership)[0];
    if (!domains_.contains(variable)) {
      domains_.emplace(variable, integers_of(variable, place));
    }
    return store_.in(
        variable, set_intersection(store_, store_.children(membership)[1], domains_.at(variable)));
  }

 private:
  /// A set of integers that holds every value of the variable.
  Term integers_of(Term variable, const Location& place) {
    for (const Term conjunct : store_.conjuncts(given_)) {
      const auto sides = store_.children(conjunct);
      if (store_.kind(conjunct) == Kind::In && sides[0] == variable &&
          store_.non_integers(sides[1]).empty()) {
        return sides[1];
      }
    }
    const Term integers = store_.range(all_integers.low, all_integers.high);
    if (solvable(store_, store_.conjunction({given_, store_.not_in(variable, integers)}), universe_,
                 limits_)) {
      reject_order(store_, variable, place);
    }
    const Term domain = project(store_, store_.conjunction({given_, store_.in(variable, integers)}),
                                std::array{variable}, universe_, limits_);
    return store_.kind(domain) == Kind::In ? store_.children(domain)[1] : integers;
  }

  Store& store_;
  Term given_;
  const Universe& universe_;
  const Limits& limits_;
  std::map<Term, Term> domains_;
};

/// The conjuncts of a constraint that have no order.
Term conjuncts_without_order(Store& store, std::string_view text, std::string_view name) {
  // No text has a variable of this name.
  const Term mark = as_variable(store.intern("<"));
  std::vector<Term> conjuncts = store.conjuncts(parse_with_order(
      store, text, name, [&](Term, const Location&) { return store.equal(mark, mark); }));
  std::erase_if(conjuncts, [&](Term conjunct) { return store.occurs_free(mark, conjunct); });
  return store.conjunction(conjuncts);
}

std::vector<Term> variables_but(const Store& store, std::span<const Term> formulas,
                                std::span<const Term> kept) {
  check_variables(store, kept);
  const std::set<Term> stay(kept.begin(), kept.end());
  std::vector<Term> variables = free_variables(store, formulas);
  std::erase_if(variables, [&](Term variable) { return stay.contains(variable); });
  return variables;
}

Term suggesting_disjoint(const auto& minimise) {
  try {
    return minimise();
  } catch (const LimitReached& reached) {
    if (reached.limit() != Limit::Size && reached.limit() != Limit::Time) {
      throw;
    }
    throw LimitReached(reached.limit(), reached.diagnostics().front().message +
                                            "; --disjoint does not minimise, which may cost less");
  }
}

/// Whether it compares a few variables with a few constants, in many rules with wildcards.
/// Splitting such a formula meets the same cases again and again, which a diagram shares.
bool is_rule_set(const Store& store, const Universe& universe, Term formula) {
  if (universe.is_finite()) {
    return false;
  }
  const std::size_t variables = subterms(store, formula, Kind::Variable).size();
  std::vector<Term> rules = subterms(store, formula, Kind::And);
  std::erase_if(rules, [&](Term rule) { return store.children(rule).size() >= variables; });
  if (rules.size() < tuning::fewest_rules_for_diagram) {
    return false;
  }
  const std::vector<Term> equalities = subterms(store, formula, Kind::Equal);
  return subterms(store, formula, Kind::Exists).empty() &&
         subterms(store, formula, Kind::Forall).empty() &&
         equalities.size() <= tuning::most_equalities_for_diagram &&
         variables <= tuning::most_variables_for_diagram &&
         std::ranges::all_of(equalities,
                             [&](Term next) { return is_constant(store.children(next)[1]); });
}

}  // namespace
}  // namespace constraints

Background::Background(Store& store, Term given, Universe universe, Limits limits)
    : store_(&store), given_(given), universe_(std::move(universe)), limits_(std::move(limits)) {
  constraints::check_formulas(store, {&given, 1}, universe_);
}

Background::Background(Store& store, std::string_view given, Universe universe, Limits limits,
                       std::string_view name)
    : Background(store, constraints::conjuncts_without_order(store, given, name),
                 std::move(universe), std::move(limits)) {
  given_ = parse(given, name);
  constraints::check_formulas(store, {&given_, 1}, universe_);
}

Term Background::parse(std::string_view text, std::string_view name) const {
  return parse_with_order(*store_, text, name,
                          constraints::OrderAsSet(*store_, given_, universe_, limits_));
}

Term Background::parse_formula(std::string_view text, std::string_view name) const {
  return parse_with_order(*store_, text, name,
                          constraints::OrderAsSet(*store_, given_, universe_, limits_), true);
}

std::optional<Term> Background::witness(Term formula) const {
  return udl::witness(*store_, store_->conjunction({given_, formula}), universe_, limits_);
}

Term Background::neg(Term formula, Disjuncts disjuncts) const {
  if (given_ == truth && disjuncts == Disjuncts::Minimal &&
      !constraints::is_rule_set(*store_, universe_, formula)) {
    return constraints::suggesting_disjoint(
        [&] { return udl::neg(*store_, formula, universe_, limits_); });
  }
  return solve(store_->negation(formula), {}, disjuncts, "the negation");
}

Term Background::project(Term formula, std::span<const Term> onto, Disjuncts disjuncts) const {
  if (given_ == truth && disjuncts == Disjuncts::Minimal) {
    return constraints::suggesting_disjoint(
        [&] { return udl::project(*store_, formula, onto, universe_, limits_); });
  }
  return solve(formula, constraints::variables_but(*store_, std::array{formula, given_}, onto),
               disjuncts, "the projection");
}

Term Background::solve(Term formula, std::vector<Term> hidden, Disjuncts disjuncts,
                       std::string_view work) const {
  constraints::check_formulas(*store_, {&formula, 1}, universe_);
  const constraints::Context context(*store_, universe_, limits_, work);
  const constraints::Question question{formula, given_, std::move(hidden),
                                       given_ != truth || constraints::has_sets(*store_, formula)};
  if (disjuncts == Disjuncts::Disjoint) {
    return disjoint_disjunction(*store_, context, question);
  }
  return constraints::suggesting_disjoint(
      [&] { return minimal_disjunction(*store_, context, question); });
}

std::string Background::solutions(Term formula) const {
  return solutions(formula, free_variables(*store_, std::array{formula, given_}));
}

std::string Background::solutions(Term formula, std::span<const Term> onto) const {
  constraints::check_formulas(*store_, {&formula, 1}, universe_);
  const constraints::Context context(*store_, universe_, limits_, "the count of solutions");
  const std::vector<Term> hidden =
      constraints::variables_but(*store_, std::array{formula, given_}, onto);
  return count_solutions(*store_, context, {formula, given_, hidden}, onto);
}

Term first_match(Store& store, std::span<const MatchRule> rules) {
  if (rules.size() <= 1) {
    return !rules.empty() && rules[0].accepts ? rules[0].condition : falsity;
  }
  const auto early = rules.first(rules.size() / 2);
  std::vector<Term> later{first_match(store, rules.subspan(early.size()))};
  if (later[0] == falsity) {
    return first_match(store, early);
  }
  for (const MatchRule& rule : early) {
    if (!rule.accepts) {
      later.push_back(opposite(store, rule.condition));
    }
  }
  return store.disjunction({first_match(store, early), store.conjunction(later)});
}

}  // namespace udl
