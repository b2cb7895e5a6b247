// The rules that only ever make a formula smaller, and the substitution of equals.
#include <algorithm>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/membership.hpp"

namespace udl::rewrite {
namespace {

std::optional<Derivation> first_of(Rewriter& rewriter, Term formula,
                                   std::initializer_list<const RewriteRule*> candidates) {
  for (const RewriteRule* rule : candidates) {
    if (auto derivation = rewriter.try_rule(*rule, formula)) {
      return derivation;
    }
  }
  return std::nullopt;
}

std::optional<Derivation> complement(Rewriter& rewriter, const RewriteRule& rule, Term junction) {
  const Store& store = rewriter.store();
  const auto operands = store.children(junction);
  std::vector<Term> sorted(operands.begin(), operands.end());
  std::ranges::sort(sorted);
  for (const Term operand : operands) {
    const Term positive = unsigned_part(store, operand);
    if (positive != operand && std::ranges::binary_search(sorted, positive)) {
      return rewriter.apply(rule, {.p = positive, .q = junction});
    }
  }
  return std::nullopt;
}

std::optional<Derivation> simplify_top(Rewriter& rewriter, Term formula) {
  const NamedRules& named = rules();
  switch (rewriter.store().kind(formula)) {
    case Kind::Equal:
      return first_of(rewriter, formula, {&named.reflexivity, &named.distinct_constants});
    case Kind::In:
      return simplify_membership(rewriter, formula);
    case Kind::Not:
      return first_of(rewriter, formula,
                      {&named.not_true, &named.not_false, &named.double_negation});
    case Kind::And: {
      const auto unit = rewriter.try_rule(named.and_false, formula);
      return unit ? unit : complement(rewriter, named.and_complement, formula);
    }
    case Kind::Or: {
      const auto unit = rewriter.try_rule(named.or_true, formula);
      return unit ? unit : complement(rewriter, named.or_complement, formula);
    }
    case Kind::Exists:
      return rewriter.try_rule(named.exists_vacuous, formula);
    case Kind::Forall:
      return rewriter.try_rule(named.forall_vacuous, formula);
    default:
      return std::nullopt;
  }
}

Derivation simplify_upwards(Rewriter& rewriter, Term formula) {
  const Derivation below = rewriter.inside_each(formula, simplify);
  const auto top = simplify_top(rewriter, below.result);
  return top ? rewriter.chain(below, *top) : below;
}

/// The variables of the conjuncts, each once for every conjunct that it is in, or more often.
std::vector<Term> sorted_occurrences(const Store& store, std::span<const Term> conjuncts) {
  std::vector<Term> occurrences;
  for (const Term conjunct : conjuncts) {
    if (is_literal(store, conjunct)) {
      const auto leaves = store.children(unsigned_part(store, conjunct));
      occurrences.insert(occurrences.end(), leaves.begin(), leaves.end());
    } else {
      const auto variables = store.free_variables(conjunct);
      occurrences.insert(occurrences.end(), variables.begin(), variables.end());
    }
  }
  std::erase_if(occurrences, [](Term leaf) { return !is_variable(leaf); });
  std::ranges::sort(occurrences);
  return occurrences;
}

std::optional<Derivation> substitute_one(Rewriter& rewriter, Term formula) {
  Store& store = rewriter.store();
  const auto is_equation = [&](Term conjunct) { return store.kind(conjunct) == Kind::Equal; };
  const auto conjuncts = store.children(formula);
  if (store.kind(formula) != Kind::And || std::ranges::none_of(conjuncts, is_equation)) {
    return std::nullopt;
  }
  const auto occurrences = sorted_occurrences(store, conjuncts);
  for (const Term equation : conjuncts) {
    if (!is_equation(equation)) {
      continue;
    }
    const auto [variable, value] = solved_sides(store, equation);
    if (std::ranges::equal_range(occurrences, variable).size() > 1) {
      std::vector<Term> others(conjuncts.begin(), conjuncts.end());
      std::erase(others, equation);
      return rewriter.apply(rules().substitute,
                            {.p = store.conjunction(others), .x = variable, .t = value});
    }
  }
  return std::nullopt;
}

std::optional<Derivation> solve_one(Rewriter& rewriter, Term formula) {
  if (const auto substituted = substitute_one(rewriter, formula)) {
    return substituted;
  }
  const Derivation merged = merge_sets(rewriter, formula);
  return merged.result == formula ? std::nullopt : std::optional(merged);
}

}  // namespace

Derivation simplify(Rewriter& rewriter, Term formula) {
  return rewriter.once(simplify_upwards, formula);
}

std::pair<Term, Term> solved_sides(const Store& store, Term equation) {
  const auto sides = store.children(equation);
  return is_constant(sides[1]) ? std::pair(sides[0], sides[1]) : std::pair(sides[1], sides[0]);
}

Derivation substitute_equals(Rewriter& rewriter, Term formula) {
  Derivation derivation{formula};
  while (const auto step = solve_one(rewriter, derivation.result)) {
    rewriter.limits().check_time(rewriter.work());
    derivation = rewriter.then(rewriter.chain(derivation, *step), {simplify});
  }
  return derivation;
}

}  // namespace udl::rewrite
