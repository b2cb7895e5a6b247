// The rewriter does the normalising. This file keeps what it is given small: one negated body at a
// time, without what the rule's own literals settle, and with universal variables shared.
#include "solver/src/unfolding/formulas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/tuning.hpp"
#include "solver/src/unfolding/definition.hpp"

namespace udl::unfolding {
namespace {

bool is_among(const std::vector<Term>& terms, Term term) {
  return std::find(terms.begin(), terms.end(), term) != terms.end();
}

/// An extensional atom means the same as a test and among the positive atoms.
std::optional<Clause> flattened(rewrite::Rewriter& rewriter, Rule rule) {
  Store& store = rewriter.store();
  std::vector<Term> tests;
  for (const Term test : store.conjuncts(expose_conjuncts(rewriter, rule.body.test).result)) {
    (store.kind(test) == Kind::Atom ? rule.body.atoms : tests).push_back(test);
  }
  rule.body.test = store.conjunction(tests);
  return canonical_clause(store, rule, calls_none);
}

/// The formula where the literals in `known` hold.
Term assuming(Store& store, Term formula, const std::vector<Term>& known, std::size_t depth = 0) {
  if (depth == max_nesting) {
    rewrite::too_deep("a formula");
  }
  const Kind kind = store.kind(formula);
  if (rewrite::is_atomic(kind)) {
    if (is_among(known, formula)) {
      return truth;
    }
    return is_among(known, store.negation(formula)) ? falsity : formula;
  }
  std::vector<Term> children(store.children(formula).begin(), store.children(formula).end());
  if (is_quantifier(kind)) {
    std::vector<Term> still_known = known;
    std::erase_if(still_known,
                  [&](Term literal) { return store.occurs_free(children[0], literal); });
    children[1] = assuming(store, children[1], still_known, depth + 1);
  } else {
    for (Term& child : children) {
      child = assuming(store, child, known, depth + 1);
    }
  }
  return store.with_children(formula, children);
}

struct Universal {
  std::vector<Term> variables;
  Term body;
};

Universal as_universal(const Store& store, Term formula) {
  Universal universal{{}, formula};
  for (; store.kind(universal.body) == Kind::Forall;
       universal.body = store.children(universal.body)[1]) {
    universal.variables.push_back(store.children(universal.body)[0]);
  }
  return universal;
}

/// Gives each of `variables` one of `shared`, its namesake if it has one, and adds more as needed.
Substitution share(Store& store, const std::vector<Term>& variables, std::vector<Term>& shared,
                   const std::vector<Term>& free) {
  std::vector<Term> spare = shared;
  std::erase_if(spare, [&](Term name) { return is_among(variables, name); });
  Substitution renaming;
  for (const Term variable : variables) {
    if (is_among(shared, variable)) {
      continue;
    }
    if (spare.empty()) {
      spare.push_back(fresh_variable(store, variable, [&](Term name) {
        return is_among(free, name) || is_among(shared, name) ||
               (name != variable && is_among(variables, name));
      }));
      shared.push_back(spare.back());
    }
    renaming.emplace_back(variable, spare.front());
    spare.erase(spare.begin());
  }
  return renaming;
}

/// `forall Y (A), forall Y (B)` is `forall Y (A, B)`. Bodies that start alike then share literals,
/// and most of their product is subsumed.
Term conjoined_under_one_prefix(Store& store, const std::vector<Term>& formulas) {
  std::vector<Universal> universals;
  for (const Term formula : formulas) {
    universals.push_back(as_universal(store, formula));
  }
  std::stable_sort(universals.begin(), universals.end(), [](const auto& left, const auto& right) {
    return left.variables.size() < right.variables.size();
  });
  const std::vector<Term> free = free_variables(store, formulas);
  std::vector<Term> shared;
  std::vector<Term> bodies;
  for (const auto& [variables, body] : universals) {
    bodies.push_back(udl::substitute(store, body, share(store, variables, shared, free)));
  }
  Term result = store.conjunction(bodies);
  for (; !shared.empty(); shared.pop_back()) {
    result = store.forall(shared.back(), result);
  }
  return result;
}

rewrite::Derivation with_prefix_apart(rewrite::Rewriter& rewriter, Term formula,
                                      const std::vector<Term>& taken) {
  Store& store = rewriter.store();
  if (!is_quantifier(store.kind(formula))) {
    return {formula};
  }
  const Term variable = store.children(formula)[0];
  const bool is_blank = store.text(symbol_of(variable)).starts_with('_');
  if (is_blank || is_among(taken, variable)) {
    const std::vector<Term> inside = subterms(store, store.children(formula)[1], Kind::Variable);
    const Term name = fresh_variable(
        store, is_blank ? store.variable("Z") : variable,
        [&](Term other) { return is_among(taken, other) || is_among(inside, other); });
    formula = rename_quantifier(rewriter, formula, name).result;
  }
  return rewriter.inside_each(formula, [&](rewrite::Rewriter&, Term body) {
    return with_prefix_apart(rewriter, body, taken);
  });
}

}  // namespace

std::size_t count_plain(const Clause& clause) {
  return static_cast<std::size_t>(
      std::count_if(clause.body.begin(), clause.body.end(), [](const Literal& literal) {
        return literal.is_disequality() ||
               (literal.role() != Role::Differ && literal.role() != Role::Formula);
      }));
}

// A new literal or equality may settle more of a formula, and there are only so many.
std::optional<Clause> Normalizer::normalized(Rule rule, Stage stage) {
  budget_.spend(tuning::steps_to_pass_literal *
                (rule.body.atoms.size() + rule.body.updates.size() + size_of(rule.body.test)));
  std::optional<Clause> clause = flattened(rewriter_, std::move(rule));
  while (clause && count_plain(*clause) < clause->body.size()) {
    const std::pair before(clause->names.size(), count_plain(*clause));
    clause = flattened(rewriter_, with_normal_formulas(to_rule(store_, *clause), stage));
    if (clause && before == std::pair(clause->names.size(), count_plain(*clause))) {
      break;
    }
  }
  return clause;
}

Rule Normalizer::with_normal_formulas(Rule rule, Stage stage) {
  std::vector<Term> tests;
  std::vector<Term> formulas;
  for (const Term conjunct : store_.conjuncts(rule.body.test)) {
    (rewrite::is_literal(store_, conjunct) ? tests : formulas).push_back(conjunct);
  }
  std::vector<Term> known = rule.body.atoms;
  known.insert(known.end(), tests.begin(), tests.end());
  if (stage == Stage::Complete) {
    formulas = {conjoined_under_one_prefix(store_, formulas)};
  }
  for (const Term formula : formulas) {
    tests.push_back(normal_form(formula, known, stage));
  }
  rule.body.test = store_.conjunction(tests);
  return rule;
}

Term Normalizer::normal_form(Term formula, const std::vector<Term>& known, Stage stage) {
  std::size_t cost = tuning::steps_to_pass_literal * size_of(formula);
  try {
    formula = assuming(store_, formula, known);
    if (stage != Stage::Complete && size_of(formula) > tuning::small_formula) {
      formula =
          rewriter_.then({formula}, {rewrite::negation_normal_form, rewrite::simplify}).result;
    }
    if (stage == Stage::Complete || size_of(formula) <= tuning::small_formula) {
      if (!normal_forms_.contains(formula)) {
        const Term normal = rewrite::normal_form(rewriter_, formula).result;
        cost += tuning::steps_to_normalize_literal * std::max(size_of(formula), size_of(normal));
        normal_forms_[formula] = normal_forms_[normal] = normal;
      }
      formula = normal_forms_.at(formula);
    }
  } catch (const LimitReached& reached) {
    const bool avoidable = stage == Stage::Complete &&
                           (reached.limit() == Limit::Size || reached.limit() == Limit::Time);
    throw LimitReached(
        reached.limit(),
        fmt::format("in {}, {}{}", budget_.describe(), reached.diagnostics().front().message,
                    avoidable ? "; --stage factored does not multiply formulas out" : ""));
  }
  budget_.spend(cost);
  return formula;
}

std::size_t Normalizer::literals_in_formulas(const Clause& clause) {
  std::size_t count = 0;
  for (const Literal& literal : clause.body) {
    count += literal.role() == Role::Formula ? size_of(literal.formula()) : 0;
  }
  return count;
}

void rename_quantified_apart(rewrite::Rewriter& rewriter, Rule& rule) {
  Store& store = rewriter.store();
  std::vector<Term> tests = store.conjuncts(rule.body.test);
  if (std::none_of(tests.begin(), tests.end(),
                   [&](Term test) { return is_quantifier(store.kind(test)); })) {
    return;
  }
  const std::vector<Term> taken = free_variables(store, parts_of(rule));
  for (Term& test : tests) {
    test = with_prefix_apart(rewriter, test, taken).result;
  }
  rule.body.test = store.conjunction(tests);
}

}  // namespace udl::unfolding
