// Prenex form: quantifiers move out one at a time, and are renamed only when they must be.
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"

namespace udl::rewrite {
namespace {

const RewriteRule& rule_moving_out(Kind quantifier, Kind junction) {
  if (quantifier == Kind::Exists) {
    return junction == Kind::And ? rules().exists_out_of_and : rules().exists_out_of_or;
  }
  return junction == Kind::And ? rules().forall_out_of_and : rules().forall_out_of_or;
}

class Prenex {
 public:
  Prenex(Rewriter& rewriter, Term whole)
      : rewriter_(rewriter), store_(rewriter.store()), whole_(whole) {}

  Derivation of(Term formula) {
    if (is_literal(store_, formula)) {
      return {formula};
    }
    if (const auto found = done_.find(formula); found != done_.end()) {
      return found->second;
    }
    const Derivation below =
        rewriter_.inside_each(formula, [&](Rewriter&, Term operand) { return of(operand); });
    const Derivation all = rewriter_.chain(below, pull(below.result, Kind::Exists, 0));
    check_prefix(all.result);
    done_.emplace(formula, all);
    return all;
  }

 private:
  void check_prefix(Term formula) const {
    for (std::size_t length = 1; is_quantifier(store_.kind(formula)); ++length) {
      if (length > max_nesting) {
        too_deep(rewriter_.work());
      }
      formula = store_.children(formula)[1];
    }
  }

  /// The operands are prenex. Staying with the kind that came last keeps alternations few.
  Derivation pull(Term formula, Kind last, std::size_t pulled) {
    const auto operands = store_.children(formula);
    const auto kind_of = [&](Term operand) { return store_.kind(operand); };
    auto next = std::ranges::find(operands, last, kind_of);
    if (next == operands.end()) {
      next = std::ranges::find_if(operands, is_quantifier, kind_of);
    }
    if (!is_junction(store_.kind(formula)) || next == operands.end()) {
      return {formula};
    }
    if (pulled == max_nesting) {
      too_deep(rewriter_.work());
    }
    rewriter_.limits().check_time(rewriter_.work());
    const Kind quantifier = store_.kind(*next);
    const Derivation moved = move_out(formula, *next);
    const auto parts = store_.children(moved.result);
    return rewriter_.chain(
        moved, rewriter_.inside(quantifier, {{parts[0]}, pull(parts[1], quantifier, pulled + 1)}));
  }

  /// Takes along the operands that can share the quantifier: `forall X (P), forall X (Q)` needs
  /// one.
  Derivation move_out(Term formula, Term chosen) {
    const Kind junction = store_.kind(formula);
    const Kind quantifier = store_.kind(chosen);
    const Term variable = store_.children(chosen)[0];
    const bool shares = (quantifier == Kind::Forall) == (junction == Kind::And);
    std::vector<Term> bodies;
    std::vector<Term> others;
    for (const Term operand : store_.children(formula)) {
      if (operand == chosen || (shares && store_.kind(operand) == quantifier &&
                                store_.children(operand)[0] == variable)) {
        bodies.push_back(store_.children(operand)[1]);
      } else {
        others.push_back(operand);
      }
    }
    Derivation group{chosen};
    if (bodies.size() > 1) {
      group = rewriter_.apply_backwards(
          quantifier == Kind::Forall ? rules().forall_into_and : rules().exists_into_or,
          {.x = variable, .f = std::move(bodies)});
    }
    if (others.empty()) {
      return group;
    }
    const Term rest = checker::build(store_, junction, others);
    if (store_.occurs_free(variable, rest)) {
      group = rewriter_.chain(group, rename_quantifier(rewriter_, group.result, unused(variable)));
    }
    const auto parts = store_.children(group.result);
    return rewriter_.chain(rewriter_.inside(junction, {group, {rest}}),
                           rewriter_.apply(rule_moving_out(quantifier, junction),
                                           {.p = parts[1], .q = rest, .x = parts[0]}));
  }

  Term unused(Term like) {
    if (used_.empty()) {
      const auto variables = subterms(store_, whole_, Kind::Variable);
      used_.insert(variables.begin(), variables.end());
    }
    const Term fresh =
        fresh_variable(store_, like, [&](Term name) { return used_.contains(name); });
    used_.insert(fresh);
    return fresh;
  }

  Rewriter& rewriter_;
  Store& store_;
  Term whole_;
  boost::unordered_flat_set<Term> used_;
  boost::unordered_flat_map<Term, Derivation> done_;
};

}  // namespace

Derivation rename_quantifier(Rewriter& rewriter, Term formula, Term variable) {
  const Store& store = rewriter.store();
  const auto parts = store.children(formula);
  return rewriter.apply_backwards(
      store.kind(formula) == Kind::Exists ? rules().exists_rename : rules().forall_rename,
      {.p = parts[1], .x = parts[0], .y = variable});
}

Derivation prenex_form(Rewriter& rewriter, Term formula) {
  return Prenex(rewriter, formula).of(formula);
}

}  // namespace udl::rewrite
