// The normal form where a background constraint holds. What can go is found without a proof, and
// the search for a solution then derives it.
#include <algorithm>
#include <vector>

#include "kernel/internal/sets.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/membership.hpp"
#include "rewrite/src/refutation.hpp"
#include "rewrite/src/subsumption.hpp"

namespace udl::rewrite {
namespace {

class Pruning {
 public:
  /// `given` is simplified and has no quantifiers.
  Pruning(Rewriter& rewriter, Term given)
      : rewriter_(rewriter),
        store_(rewriter.store()),
        scout_(store_, rewriter.universe(), rewriter.limits()),
        given_(given),
        domains_(store_.conjuncts(substitute_equals(scout_, given).result)) {
    std::erase_if(domains_, [&](Term conjunct) { return store_.kind(conjunct) != Kind::In; });
  }

  /// Takes a normal form.
  NormalFormGiven below_prefix(Term formula) {
    const Kind kind = store_.kind(formula);
    if (!is_quantifier(kind)) {
      return of_matrix(formula);
    }
    Derivation renamed{formula};
    if (const Term bound = store_.children(formula)[0]; store_.occurs_free(bound, given_)) {
      const auto taken = subterms(store_, with_given(formula), Kind::Variable);
      renamed = rename_quantifier(rewriter_, formula, fresh_variable(store_, bound, taken));
    }
    const Term variable = store_.children(renamed.result)[0];
    const Term body = store_.children(renamed.result)[1];
    const auto [inner, result] = below_prefix(body);
    const RewriteRule& rule =
        kind == Kind::Exists ? rules().exists_out_of_and : rules().forall_out_of_and;
    Derivation all = rewriter_.inside(Kind::And, {{given_}, renamed});
    all = rewriter_.chain(all, rewriter_.apply(rule, {.p = body, .q = given_, .x = variable}));
    all = rewriter_.chain(all, rewriter_.inside(kind, {{variable}, inner}));
    all = rewriter_.chain(
        all, rewriter_.apply_backwards(rule, {.p = result, .q = given_, .x = variable}));
    return {all, checker::build(store_, kind, std::vector{variable, result})};
  }

 private:
  Term with_given(Term formula) { return store_.conjunction({given_, formula}); }

  bool is_solvable(Term formula) { return !scout_refuter_.refute(with_given(formula)); }

  NormalFormGiven of_matrix(Term matrix) {
    std::vector<Term> disjuncts;
    for (const Term disjunct : store_.disjuncts(matrix)) {
      if (is_solvable(disjunct)) {
        disjuncts.push_back(shortened(disjunct));
      }
    }
    const Term result = without_subsumed(std::move(disjuncts));
    if (result == matrix || !rewriter_.keeps_proof()) {
      return {{with_given(result)}, result};
    }
    return {Refuter(rewriter_).bridge(with_given(matrix), with_given(result)).value(), result};
  }

  /// Without the literals that follow from the others and from what is given.
  Term shortened(Term disjunct) {
    std::vector<Term> literals = store_.conjuncts(disjunct);
    for (std::size_t at = literals.size(); at-- > 0;) {
      const Term literal = literals[at];
      literals[at] = opposite(store_, literal);
      literals[at] = is_solvable(store_.conjunction(literals)) ? trimmed(literal) : truth;
    }
    return simplify(scout_, store_.conjunction(literals)).result;
  }

  /// A membership without the constants outside its variable's domain.
  Term trimmed(Term literal) {
    for (const Term domain : domains_) {
      const Term variable = element_of(store_, domain);
      if (is_membership(store_, literal) && element_of(store_, literal) == variable) {
        const Term set = set_intersection(store_, set_of(store_, literal), set_of(store_, domain));
        return store_.kind(literal) == Kind::In ? store_.in(variable, set)
                                                : store_.not_in(variable, set);
      }
    }
    return literal;
  }

  Term without_subsumed(std::vector<Term> disjuncts) {
    sort_unique(store_, disjuncts);
    if (disjuncts.empty()) {
      return falsity;
    }
    std::vector<Term> kept;
    for (const std::size_t index :
         find_subsumers(scout_, scout_refuter_, disjuncts, Subsumption::Exact, given_)) {
      kept.push_back(disjuncts[index]);
    }
    return store_.disjunction(kept);
  }

  Rewriter& rewriter_;
  Store& store_;
  Rewriter scout_;
  Refuter scout_refuter_{scout_};
  Term given_;
  std::vector<Term> domains_;
};

}  // namespace

NormalFormGiven normal_form_given(Rewriter& rewriter, Term formula, Term given) {
  if (given == truth) {
    const Derivation normal = normal_form(rewriter, formula);
    return {normal, normal.result};
  }
  const Derivation plain = rewriter.then({given}, {negation_normal_form, eliminate_quantifiers});
  Pruning pruning(rewriter, plain.result);
  Derivation all = rewriter.inside(Kind::And, {plain, {formula}});
  for (bool changed = true; changed;) {
    const Derivation normal = normal_form(rewriter, formula);
    const auto [pruned, result] = pruning.below_prefix(normal.result);
    all = rewriter.chain(all, rewriter.inside(Kind::And, {{plain.result}, normal}));
    all = rewriter.chain(all, pruned);
    changed = result != normal.result;
    formula = result;
  }
  const Derivation restored = rewriter.reverse(given, plain);
  return {rewriter.chain(all, rewriter.inside(Kind::And, {restored, {formula}})), formula};
}

}  // namespace udl::rewrite
