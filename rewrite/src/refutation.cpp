// A small DPLL search whose every move is a rule of the table.
#include "rewrite/src/refutation.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/membership.hpp"
#include "rewrite/src/splitting.hpp"

namespace udl::rewrite {
namespace {

/// Takes the literals among the conjuncts as true in the other conjuncts.
Derivation assume_literals(Rewriter& rewriter, Term formula) {
  Store& store = rewriter.store();
  std::vector<Term> literals;
  std::vector<Term> others;
  for (const Term conjunct : store.conjuncts(formula)) {
    (is_literal(store, conjunct) ? literals : others).push_back(conjunct);
  }
  if (literals.empty() || others.empty()) {
    return {formula};
  }
  return rewriter.apply(rules().assume, {.p = store.conjunction(others), .f = std::move(literals)});
}

/// How many variables and constants the literals have, outside equations and sets.
std::size_t count_leaves(const Store& store, std::span<const Term> literals) {
  std::vector<Term> leaves;
  for (const Term literal : literals) {
    if (store.kind(literal) != Kind::Equal) {
      std::ranges::copy_if(store.children(unsigned_part(store, literal)),
                           std::back_inserter(leaves), is_leaf);
    }
  }
  std::ranges::sort(leaves);
  return static_cast<std::size_t>(std::ranges::unique(leaves).begin() - leaves.begin());
}

}  // namespace

std::optional<Derivation> Refuter::refute(Term formula) {
  const Derivation propagated = propagate(formula);
  if (propagated.result == falsity) {
    return propagated;
  }
  const auto [core, rest] = hard_core(store_, rewriter_.universe(), propagated.result);
  if (rest != truth) {
    return refute_part(propagated, core, rest);
  }
  if (!searched_.contains(core)) {
    if (++depth_ > 2 * max_nesting) {
      too_deep("the search for a solution");
    }
    searched_.emplace(core, search(core));
    --depth_;
  }
  const auto found = searched_.at(core);
  return found ? std::optional(rewriter_.chain(propagated, *found)) : std::nullopt;
}

std::optional<Derivation> Refuter::strengthen(Term premise, Term conclusion) {
  const Derivation denied = negation_normal_form(rewriter_, store_.negation(conclusion));
  const auto refuted = refute_after(rewriter_.inside(Kind::And, {denied, {premise}}));
  if (!refuted) {
    return std::nullopt;
  }
  const Term both = store_.conjunction({conclusion, premise});
  return rewriter_.chain(
      rewriter_.apply_backwards(rules().case_split, {.p = premise, .q = conclusion}),
      rewriter_.inside(Kind::Or, {{both}, *refuted}));
}

std::optional<Derivation> Refuter::bridge(Term from, Term to) {
  const auto there = strengthen(from, to);
  const auto back = there ? strengthen(to, from) : std::nullopt;
  if (!back) {
    return std::nullopt;
  }
  return rewriter_.chain(*there, rewriter_.reverse(to, *back));
}

Derivation Refuter::propagate(Term formula) {
  Derivation derivation = simplify(rewriter_, formula);
  for (Term before = falsity; derivation.result != falsity && derivation.result != before;) {
    before = derivation.result;
    effort_ += rewriter_.size_of(before);
    check_effort(rewriter_.limits(), effort_, "the search for a solution");
    rewriter_.limits().check_time(rewriter_.work());
    derivation = rewriter_.then(derivation, {merge_sets, assume_sets, assume_literals, simplify});
    if (derivation.result == before) {
      derivation = rewriter_.then(derivation, {substitute_equals});
    }
  }
  return derivation;
}

std::optional<Derivation> Refuter::refute_after(Derivation derivation) {
  const auto refuted = refute(derivation.result);
  return refuted ? std::optional(rewriter_.chain(derivation, *refuted)) : std::nullopt;
}

/// `whole` gives `part, rest`, which has a solution if `part` has one.
std::optional<Derivation> Refuter::refute_part(Derivation whole, Term part, Term rest) {
  const auto refuted = refute(part);
  if (!refuted) {
    return std::nullopt;
  }
  return rewriter_.chain(rewriter_.chain(whole, rewriter_.inside(Kind::And, {*refuted, {rest}})),
                         rewriter_.apply(rules().and_false, {.p = rest}));
}

std::optional<Derivation> Refuter::search(Term formula) {
  if (const auto choice = choose_split(store_, formula)) {
    const Term condition = choice->condition;
    return split(formula, condition,
                 choice->values.size() > 1
                     ? refute_within(formula, choice->variable, choice->values)
                     : refute(store_.conjunction({condition, formula})));
  }
  // There is a solution if each variable can differ from every other variable and constant.
  std::vector<Term> literals = store_.conjuncts(formula);
  const std::size_t leaves = count_leaves(store_, literals);
  const auto narrow = std::ranges::find_if(literals, [&](Term literal) {
    return is_membership(store_, literal) && !allows_more_than(rewriter_, literal, leaves - 1);
  });
  if (narrow != literals.end()) {
    const Derivation values = list_values(rewriter_, *narrow);
    literals.erase(narrow);
    return refute_after(rewriter_.inside(Kind::And, {values, {store_.conjunction(literals)}}));
  }
  const auto variable = most_constrained_variable(store_, literals);
  if (!variable || spare_values(store_, rewriter_.universe(), literals) >= 0) {
    return std::nullopt;
  }
  const Derivation has_a_value = rewriter_.apply_backwards(
      rules().whole_universe,
      {.t = *variable, .c = as_constants(rewriter_.universe().constants())});
  return refute_after(rewriter_.inside(Kind::And, {has_a_value, {formula}}));
}

/// `positive` refutes `condition, formula`.
std::optional<Derivation> Refuter::split(Term formula, Term condition,
                                         std::optional<Derivation> positive) {
  if (!positive) {
    return std::nullopt;
  }
  const Derivation denied = negation_normal_form(rewriter_, store_.negation(condition));
  const auto negative = refute_after(rewriter_.inside(Kind::And, {denied, {formula}}));
  if (!negative) {
    return std::nullopt;
  }
  return rewriter_.chain(
      rewriter_.apply_backwards(rules().case_split, {.p = formula, .q = condition}),
      rewriter_.inside(Kind::Or, {*positive, *negative}));
}

/// Refutes `(X = v1 ; ... ; X = vn), formula`. One step rules out all other constants for X, where
/// `distinct-constants` would take one for each pair.
std::optional<Derivation> Refuter::refute_within(Term formula, Term variable,
                                                 std::span<const Term> values) {
  const auto others = other_values(store_, formula, variable, values);
  const Derivation apart = rewriter_.apply_backwards(
      rules().distinct_values, {.t = variable, .c = {values.begin(), values.end()}, .d = others});
  const Term within = equals_any(store_, variable, values);
  std::vector<Term> excluded = store_.conjuncts(apart.result);
  std::erase(excluded, within);
  const Derivation assumed = rewriter_.chain(
      rewriter_.inside(Kind::And, {apart, {formula}}),
      rewriter_.apply(rules().assume, {.p = store_.conjunction({within, formula}), .f = excluded}));

  // The disequalities have done their work, and `within` implies them.
  std::vector<Term> kept = store_.conjuncts(assumed.result);
  std::ranges::sort(excluded);
  std::erase_if(kept,
                [&](Term conjunct) { return std::ranges::binary_search(excluded, conjunct); });
  return refute_part(assumed, store_.conjunction(kept), store_.conjunction(excluded));
}

std::ptrdiff_t spare_values(const Store& store, const Universe& universe,
                            std::span<const Term> literals) {
  if (!universe.is_finite()) {
    return std::numeric_limits<std::ptrdiff_t>::max();
  }
  return std::ssize(universe.constants()) -
         static_cast<std::ptrdiff_t>(count_leaves(store, literals));
}

}  // namespace udl::rewrite
