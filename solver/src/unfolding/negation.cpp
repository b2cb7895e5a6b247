// The bodies that define an atom are simplified before they are negated, since each one that stays
// multiplies the size of the normal form.
#include "solver/src/unfolding/negation.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/unfolding/simplify.hpp"
#include "solver/src/unfolding/unfold.hpp"

namespace udl::unfolding {

void Negator::bring_to(Stage stage, Symbol predicate) {
  Clauses& clauses = unfolded_.at(predicate);
  if (std::none_of(clauses.begin(), clauses.end(),
                   [&](const Clause& clause) { return has_work(clause, stage); })) {
    return;
  }
  std::size_t& formula_size = formula_sizes_[predicate];
  subsumption_.budget().remove_literals(std::exchange(formula_size, 0));
  Clauses results;
  for (const Clause& clause : clauses) {
    if (!has_work(clause, stage)) {
      results.push_back(clause);
      continue;
    }
    Rule rule = to_rule(store_, clause);
    if (stage == Stage::Factored) {
      rule.body.test = unfold_atoms(rule.body.test);
    }
    if (std::optional<Clause> result = normalizer_.normalized(std::move(rule), stage)) {
      const std::size_t size = normalizer_.literals_in_formulas(*result);
      formula_size += size;
      subsumption_.budget().add_literals(size);
      results.push_back(std::move(*result));
    }
  }
  subsumption_.budget().remove_rules(clauses);
  clauses = simplified(std::move(results), subsumption_);
}

bool Negator::has_work(const Clause& clause, Stage stage) const {
  if (stage == Stage::Complete && clause.body.size() > count_plain(clause) + 1) {
    return true;
  }
  return std::any_of(clause.body.begin(), clause.body.end(), [&](const Literal& literal) {
    return literal.role() == Role::Formula ||
           (stage == Stage::Factored && literal.role() == Role::Negated &&
            dependencies_.is_intensional(literal.predicate()));
  });
}

// `exists Y (p(X, Y))` is unfolded as a whole, since fewer of p's bodies matter once Y is local.
Term Negator::unfold_atoms(Term formula) {
  Term inner = formula;
  while (store_.kind(inner) == Kind::Exists) {
    inner = store_.children(inner)[1];
  }
  if (store_.kind(inner) == Kind::Atom) {
    return dependencies_.is_intensional(store_.predicate(inner)) ? definition_of(formula, inner)
                                                                 : formula;
  }
  if (is_leaf(formula)) {
    return formula;
  }
  std::vector<Term> children;
  for (const Term child : store_.children(formula)) {
    children.push_back(unfold_atoms(child));
  }
  return store_.with_children(formula, children);
}

// The disjunction of the bodies that give `atom` an answer, each with Sol of its updates.
Term Negator::definition_of(Term query, Term atom) {
  if (const auto known = definitions_.find(query); known != definitions_.end()) {
    return known->second;
  }
  const Symbol predicate = store_.predicate(atom);
  const std::vector<Term> parameters = store_.free_variables(query);
  const Rule asks{store_.atom(predicate, parameters), {.atoms = {atom}}};
  const Callees callees = callees_in(unfolded_.at(predicate));
  const Callees* const choices = &callees;
  Clauses bodies;
  unfold(store_, *clauses::to_clause(store_, asks), {&choices, 1}, subsumption_.budget(),
         [&](Clause clause) {
           if (std::optional<Clause> body = as_test(std::move(clause))) {
             bodies.push_back(std::move(*body));
           }
         });
  bodies = simplified(std::move(bodies), subsumption_);
  subsumption_.budget().remove_rules(bodies);
  std::vector<Term> disjuncts;
  for (const Clause& body : bodies) {
    disjuncts.push_back(to_formula(store_, body, parameters));
  }
  return definitions_[query] = store_.disjunction(disjuncts);
}

}  // namespace udl::unfolding
