// Negation normal form: De Morgan and the quantifier duals, from the outside in.
#include "rewrite/internal/strategies.hpp"

namespace udl::rewrite {
namespace {

const RewriteRule& rule_for_negated(const Store& store, Term operand) {
  switch (store.kind(operand)) {
    case Kind::And:
      return operand == truth ? rules().not_true : rules().not_and;
    case Kind::Or:
      return operand == falsity ? rules().not_false : rules().not_or;
    case Kind::Exists:
      return rules().not_exists;
    case Kind::Forall:
      return rules().not_forall;
    default:
      return rules().double_negation;
  }
}

Derivation push_negations(Rewriter& rewriter, Term formula) {
  const Store& store = rewriter.store();
  if (is_literal(store, formula)) {
    return {formula};
  }
  if (store.kind(formula) != Kind::Not) {
    return rewriter.inside_each(formula, negation_normal_form);
  }
  const RewriteRule& rule = rule_for_negated(store, store.children(formula)[0]);
  const Derivation pushed = rewriter.try_rule(rule, formula).value();
  return rewriter.chain(pushed, push_negations(rewriter, pushed.result));
}

}  // namespace

Derivation negation_normal_form(Rewriter& rewriter, Term formula) {
  return is_literal(rewriter.store(), formula) ? Derivation{formula}
                                               : rewriter.once(push_negations, formula);
}

Derivation expose_conjuncts(Rewriter& rewriter, Term formula) {
  const Store& store = rewriter.store();
  if (store.kind(formula) == Kind::And) {
    return rewriter.inside_each(formula, expose_conjuncts);
  }
  const Term operand = unsigned_part(store, formula);
  if (operand == formula || (store.kind(operand) != Kind::Or && store.kind(operand) != Kind::Not)) {
    return {formula};
  }
  return rewriter.then(rewriter.try_rule(rule_for_negated(store, operand), formula).value(),
                       {expose_conjuncts});
}

}  // namespace udl::rewrite
