// Prenex disjunctive normal form, as the paper's extended rules need it (Example 6).
#include "udl/rewrite/normalize.hpp"

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace rewrite {

Derivation normal_form(Rewriter& rewriter, Term formula) {
  Derivation derivation = rewriter.then({formula}, {negation_normal_form, eliminate_quantifiers});
  while (true) {
    derivation = rewriter.then(derivation, {prenex_form, disjunctive_form});
    const Term reached = derivation.result;
    if (!is_quantifier(rewriter.store().kind(reached))) {
      return derivation;
    }
    derivation = rewriter.then(derivation, {eliminate_quantifiers});
    if (derivation.result == reached) {
      return derivation;
    }
  }
}

void check_formula(const Store& store, Term formula, const Universe& universe) {
  const Kind kind = store.kind(formula);
  if (is_leaf(formula) || is_update(kind) || kind == Kind::Set || kind == Kind::Range) {
    throw InputError("expected a formula, not " + to_string(store, formula));
  }
  check_within(store, {&formula, 1}, universe);
}

void check_given(const Store& store, Term given, const Universe& universe) {
  check_formula(store, given, universe);
  if (const auto atoms = subterms(store, given, Kind::Atom); !atoms.empty()) {
    throw InputError("what is given must be a constraint, without " + to_string(store, atoms[0]));
  }
}

}  // namespace rewrite

Term normalize(Store& store, Term formula, const Universe& universe, const Limits& limits,
               Term given) {
  rewrite::check_given(store, given, universe);
  rewrite::check_formula(store, formula, universe);
  rewrite::Rewriter rewriter(store, universe, limits);
  return rewrite::normal_form_given(rewriter, formula, given).result;
}

}  // namespace udl
