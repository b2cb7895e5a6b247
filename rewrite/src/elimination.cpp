// Quantifier elimination. A variable that is only ever compared equals one of the terms that it is
// compared with, or none of them. The one-point rule settles the first cases, and `spare-value` the
// last. Where the universe has no value to spare, the cases are its constants instead.
// Its sets are first split into cases, until one membership is all that is left of them.
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/match.hpp"
#include "rewrite/src/membership.hpp"
#include "rewrite/src/splitting.hpp"

namespace udl::rewrite {
namespace {

/// The equations and memberships of a variable. Nothing if it is in an atom or under a quantifier.
std::optional<std::vector<Term>> tests_of(const Store& store, Term variable, Term formula) {
  std::vector<Term> tests;
  std::vector<Term> pending{formula};
  boost::unordered_flat_set<Term> seen;
  while (!pending.empty()) {
    const Term next = unsigned_part(store, pending.back());
    pending.pop_back();
    if (!seen.insert(next).second) {
      continue;
    }
    const auto children = store.children(next);
    if (is_junction(store.kind(next))) {
      pending.insert(pending.end(), children.begin(), children.end());
    } else if (store.occurs_free(variable, next)) {
      if (store.kind(next) != Kind::Equal && store.kind(next) != Kind::In) {
        return std::nullopt;
      }
      tests.push_back(next);
    }
  }
  return tests;
}

std::vector<Term> compared_terms(const Store& store, Term variable, std::span<const Term> tests) {
  std::vector<Term> terms;
  for (const Term test : tests) {
    if (store.kind(test) == Kind::Equal) {
      const auto sides = store.children(test);
      terms.push_back(sides[sides[0] == variable ? 1 : 0]);
    }
  }
  sort_unique(store, terms);
  return terms;
}

/// Whether `remove_quantifier` succeeds. Asking first spares the formula a fruitless reshaping.
/// One "no" decides the whole, so a shared part that is `seen` again was a "yes".
bool is_removable(const Store& store, Kind quantifier, Term variable, Term body,
                  boost::unordered_flat_set<Term>& seen) {
  if (!store.occurs_free(variable, body) || !seen.insert(body).second) {
    return true;
  }
  const Kind kind = store.kind(body);
  const auto operands = store.children(body);
  const auto removable = [&](Term part) {
    return is_removable(store, quantifier, variable, part, seen);
  };
  if (!is_junction(kind)) {
    return kind == quantifier ? removable(operands[1])
                              : is_comparison(store, body) || is_membership(store, body);
  }
  if ((kind == Kind::Or) == (quantifier == Kind::Exists)) {
    return std::ranges::all_of(operands, removable);
  }
  std::vector<Term> mentions;
  std::ranges::copy_if(operands, std::back_inserter(mentions),
                       [&](Term operand) { return store.occurs_free(variable, operand); });
  const auto fixes = [&](Term operand) {
    return is_comparison(store, operand) &&
           (store.kind(operand) == Kind::Equal) == (quantifier == Kind::Exists);
  };
  if (mentions.size() == 1) {
    return removable(mentions[0]);
  }
  return std::ranges::any_of(mentions, fixes) || tests_of(store, variable, body).has_value();
}

/// Renames the quantifiers that would capture `value` in the place of `variable`.
struct CaptureAvoider {
  Term variable;
  Term value;
  boost::unordered_flat_map<Term, Derivation>& done;

  Derivation operator()(Rewriter& rewriter, Term formula) const {
    Store& store = rewriter.store();
    if (is_literal(store, formula) || !store.occurs_free(variable, formula)) {
      return {formula};
    }
    if (!done.contains(formula)) {
      const bool captures =
          is_quantifier(store.kind(formula)) && store.children(formula)[0] == value;
      Derivation renamed{formula};
      if (captures) {
        const Term fresh = fresh_variable(store, value, subterms(store, formula, Kind::Variable));
        renamed = rename_quantifier(rewriter, formula, fresh);
      }
      done.emplace(formula, rewriter.chain(renamed, rewriter.inside_each(renamed.result, *this)));
    }
    return done.at(formula);
  }
};

std::optional<Derivation> one_point(Rewriter& rewriter, Term formula) {
  Store& store = rewriter.store();
  const Kind kind = store.kind(formula);
  const RewriteRule& rule =
      kind == Kind::Exists ? rules().exists_one_point : rules().forall_one_point;
  auto bindings = match(store, rule.left, formula);
  if (!bindings) {
    return std::nullopt;
  }
  Derivation prepared{formula};
  if (is_variable(bindings->t)) {
    boost::unordered_flat_map<Term, Derivation> done;
    const CaptureAvoider avoid{bindings->x, bindings->t, done};
    prepared = rewriter.inside_each(formula, avoid);
  }
  return rewriter.chain(prepared, rewriter.try_rule(rule, prepared.result).value());
}

/// From P to `X = c1, P ; ... ; X = cn, P`.
Derivation cases_by_constant(Rewriter& rewriter, Term variable, Term body) {
  const auto constants = as_constants(rewriter.universe().constants());
  const Derivation any =
      rewriter.apply_backwards(rules().whole_universe, {.t = variable, .c = constants});
  return rewriter.chain(rewriter.inside(Kind::And, {any, {body}}),
                        rewriter.apply(rules().and_distribute,
                                       {.p = body, .f = rewriter.store().disjuncts(any.result)}));
}

/// From P to `X = t1, P ; ... ; X = tn, P ; X != t1, ..., X != tn, Q`, where Q has no X.
Derivation cases_by_term(Rewriter& rewriter, Term variable, Term body,
                         std::span<const Term> terms) {
  Store& store = rewriter.store();
  const Term some = equals_any(store, variable, terms);
  const Derivation split = rewriter.apply_backwards(rules().case_split, {.p = body, .q = some});
  const Derivation equal =
      rewriter.apply(rules().and_distribute, {.p = body, .f = store.disjuncts(some)});
  const Derivation none = negation_normal_form(rewriter, store.negation(some));
  const Derivation apart = rewriter.chain(
      rewriter.inside(Kind::And, {none, {body}}),
      rewriter.apply(rules().assume, {.p = body, .f = store.conjuncts(none.result)}));
  return rewriter.chain(split, rewriter.inside(Kind::Or, {equal, apart}));
}

/// From P to cases that each fix the variable, or set it apart from all its terms.
Derivation cases_by_equation(Rewriter& rewriter, Term variable, Term body,
                             std::span<const Term> tests) {
  const auto terms = compared_terms(rewriter.store(), variable, tests);
  const Universe& universe = rewriter.universe();
  const bool tight = universe.is_finite() && universe.constants().size() <= terms.size();
  const std::size_t count = tight ? universe.constants().size() : terms.size() + 1;
  rewriter.limits().check_size(rewriter.size_of(body), rewriter.work());
  rewriter.limits().check_size(count * rewriter.size_of(body), rewriter.work());
  return tight ? cases_by_constant(rewriter, variable, body)
               : cases_by_term(rewriter, variable, body, terms);
}

/// From P to a formula that is nearer to losing the variable, which each conjunct mentions.
/// If P has only literals, then its membership has no value to spare.
Derivation cases_by_set(Rewriter& rewriter, Term variable, Term body) {
  Store& store = rewriter.store();
  std::vector<Term> literals;
  std::vector<Term> sums;
  for (const Term conjunct : store.conjuncts(body)) {
    (is_literal(store, conjunct) ? literals : sums).push_back(conjunct);
  }
  const auto distribute = [&](Term sum) {
    const Term rest = store.conjunction(literals);
    rewriter.limits().check_size(store.disjuncts(sum).size() * literals.size(), rewriter.work());
    return rewriter.apply(rules().and_distribute, {.p = rest, .f = store.disjuncts(sum)});
  };
  if (sums.empty()) {
    const auto membership =
        std::ranges::find_if(literals, [&](Term literal) { return is_membership(store, literal); });
    const Derivation values = list_values(rewriter, *membership);
    literals.erase(membership);
    return rewriter.chain(rewriter.inside(Kind::And, {values, {store.conjunction(literals)}}),
                          distribute(values.result));
  }
  if (sums.size() == 1) {
    return distribute(sums[0]);
  }
  std::vector<Term> tests = tests_of(store, variable, store.conjunction(sums)).value();
  if (!has_membership(store, tests)) {
    return cases_by_equation(rewriter, variable, body, tests_of(store, variable, body).value());
  }
  std::erase_if(tests, [&](Term test) { return store.kind(test) != Kind::In; });
  return rewriter.apply_backwards(rules().case_split,
                                  {.p = body, .q = halving(store, body, variable, tests)});
}

Derivation remove_quantifier(Rewriter& rewriter, Term formula);

/// Each conjunct of the body mentions the variable.
Derivation remove_by_cases(Rewriter& rewriter, Term formula) {
  const Store& store = rewriter.store();
  const Term variable = store.children(formula)[0];
  const Term body = store.children(formula)[1];
  for (const auto* rule :
       {&rules().spare_value, &rules().spare_member, &rules().spare_non_member}) {
    if (const auto spare = rewriter.try_rule(*rule, formula)) {
      return *spare;
    }
  }
  const auto go_on = [&](Derivation cases) {
    return rewriter.then(rewriter.inside(Kind::Exists, {{variable}, cases}), {remove_quantifier});
  };
  const auto tests = tests_of(store, variable, body).value();
  if (!has_membership(store, tests)) {
    return go_on(cases_by_equation(rewriter, variable, body, tests));
  }
  const Derivation narrowed = rewriter.then({body}, {merge_sets, assume_sets, simplify});
  const Derivation removed =
      go_on(narrowed.result == body ? cases_by_set(rewriter, variable, body) : narrowed);
  rewriter.limits().check_size(rewriter.size_of(removed.result), rewriter.work());
  return removed;
}

Derivation remove_over_conjunction(Rewriter& rewriter, Term formula) {
  Store& store = rewriter.store();
  const Term variable = store.children(formula)[0];
  const Term body = store.children(formula)[1];
  std::vector<Term> with;
  std::vector<Term> without;
  for (const Term conjunct : store.conjuncts(body)) {
    (store.occurs_free(variable, conjunct) ? with : without).push_back(conjunct);
  }
  if (without.empty()) {
    return remove_by_cases(rewriter, formula);
  }
  const Term scope = store.conjunction(with);
  const Term rest = store.conjunction(without);
  const Derivation narrowed =
      rewriter.apply_backwards(rules().exists_out_of_and, {.p = scope, .q = rest, .x = variable});
  const Derivation removed = remove_quantifier(rewriter, store.exists(variable, scope));
  return rewriter.chain(narrowed, rewriter.inside(Kind::And, {removed, {rest}}));
}

Derivation remove_universal(Rewriter& rewriter, Term formula) {
  const Term negated = rewriter.store().negation(formula);
  const Derivation doubled = rewriter.apply_backwards(rules().double_negation, {.p = formula});
  const Derivation dual = rewriter.then({negated}, {negation_normal_form, remove_quantifier});
  return rewriter.then(rewriter.chain(doubled, rewriter.inside(Kind::Not, {dual})),
                       {negation_normal_form});
}

Derivation remove_outermost(Rewriter& rewriter, Term formula) {
  const Store& store = rewriter.store();
  const bool universal = store.kind(formula) == Kind::Forall;
  if (const auto vacuous =
          rewriter.try_rule(universal ? rules().forall_vacuous : rules().exists_vacuous, formula)) {
    return *vacuous;
  }
  if (const auto fixed = one_point(rewriter, formula)) {
    return *fixed;
  }
  if (universal) {
    return remove_universal(rewriter, formula);
  }
  const Kind below = store.kind(store.children(formula)[1]);
  if (below != Kind::Or && below != Kind::Exists) {
    return remove_over_conjunction(rewriter, formula);
  }
  const Derivation moved =
      rewriter.try_rule(below == Kind::Or ? rules().exists_into_or : rules().exists_swap, formula)
          .value();
  return rewriter.chain(moved, rewriter.inside_each(moved.result, remove_quantifier));
}

Derivation remove_quantifier(Rewriter& rewriter, Term formula) {
  return rewriter.then(rewriter.once(remove_outermost, formula), {simplify});
}

Derivation eliminate_upwards(Rewriter& rewriter, Term formula) {
  const Store& store = rewriter.store();
  const Derivation below =
      rewriter.then(rewriter.inside_each(formula, eliminate_quantifiers), {simplify});
  const Kind kind = store.kind(below.result);
  const auto parts = store.children(below.result);
  boost::unordered_flat_set<Term> seen;
  if (!is_quantifier(kind) || !is_removable(store, kind, parts[0], parts[1], seen)) {
    return below;
  }
  return rewriter.then(below, {remove_quantifier});
}

}  // namespace

Derivation eliminate_quantifiers(Rewriter& rewriter, Term formula) {
  return is_literal(rewriter.store(), formula) ? simplify(rewriter, formula)
                                               : rewriter.once(eliminate_upwards, formula);
}

}  // namespace udl::rewrite
