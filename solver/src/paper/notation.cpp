#include "solver/src/paper/notation.hpp"

#include <algorithm>
#include <iterator>
#include <string>
#include <tuple>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::paper {
namespace {

/// The clause with the body `more` added to its own, which comes from `premise`.
Clause joined(Store& store, Clause clause, const Body& more, const Clause& premise) {
  Body& body = clause.body;
  body.atoms.insert(body.atoms.end(), more.atoms.begin(), more.atoms.end());
  body.updates.insert(body.updates.end(), more.updates.begin(), more.updates.end());
  body.test = conjoin(store, {body.test, more.test});
  sort_unique(store, body.atoms);
  sort_unique(store, body.updates);
  clause.ancestors.insert(premise.ancestors.begin(), premise.ancestors.end());
  return clause;
}

/// The clause with `value` in the place of `variable`.
Clause with_value(Store& store, Clause clause, Term variable, Term value) {
  clause.head = substitute(store, clause.head, {{variable, value}});
  clause.body = substitute(store, clause.body, {{variable, value}});
  sort_unique(store, clause.body.updates);
  return clause;
}

/// Applies the equalities of a constraint that is a conjunction, which leaves only inequalities.
Clause without_equalities(Store& store, Clause atom) {
  std::vector<Term> literals = store.conjuncts(atom.body.test);
  const auto found =
      std::ranges::find(literals, Kind::Equal, [&](Term c) { return store.kind(c); });
  if (found == literals.end()) {
    return atom;
  }
  const std::span<const Term> sides = store.children(*found);
  literals.erase(found);
  atom.body.test = store.conjunction(literals);
  return without_equalities(store, with_value(store, std::move(atom), sides[0], sides[1]));
}

}  // namespace

bool operator<(const Clause& left, const Clause& right) {
  const auto key = [](const Clause& clause) {
    const Body& body = clause.body;
    return std::tuple_cat(std::tuple(body.atoms.size() + body.updates.size()),
                          std::tie(clause.head, body.atoms, body.updates, body.test));
  };
  return key(left) < key(right);
}

void check_limits(const Context& context, const Clauses& clauses) {
  constexpr std::string_view work = "the paper's semantics";
  context.limits.check_time(work);
  if (!clauses.empty()) {
    const Body& longest = clauses.rbegin()->body;
    context.limits.check_size(clauses.size() * parts_of(longest).size(), work);
  }
}

Term atom_of(const Store& store, Term literal) {
  return store.kind(literal) == Kind::Not ? store.children(literal)[0] : literal;
}

bool is_negated_atom(const Store& store, Term formula) {
  return store.kind(formula) == Kind::Not && store.kind(atom_of(store, formula)) == Kind::Atom;
}

bool defines(const Store& store, const Clause& clause, Term literal) {
  return store.kind(clause.head) == store.kind(literal) &&
         store.predicate(atom_of(store, clause.head)) == store.predicate(atom_of(store, literal));
}

Term general(Store& store, Term atom) {
  std::vector<Term> variables;
  while (variables.size() < store.children(atom).size()) {
    variables.push_back(store.variable("X" + std::to_string(variables.size() + 1)));
  }
  return store.with_children(atom, variables);
}

std::vector<Term> intensional_atoms(Store& store, const Rules& rules) {
  std::set<Term> atoms;
  for (const Rule& rule : rules) {
    atoms.insert(general(store, rule.head));
  }
  return {atoms.begin(), atoms.end()};
}

std::vector<Term> extensional_atoms(Store& store, const Rules& rules, const Body& body) {
  std::vector<Term> parts = parts_of(body);
  for (const Rule& rule : rules) {
    std::ranges::copy(parts_of(rule.body), std::back_inserter(parts));
  }
  std::set<Term> atoms;
  for (const Term atom : subterms(store, parts, Kind::Atom)) {
    atoms.insert(general(store, atom));
  }
  for (const Term atom : intensional_atoms(store, rules)) {
    atoms.erase(atom);
  }
  return {atoms.begin(), atoms.end()};
}

std::vector<Term> variables_of(const Store& store, Term head, const Body& body) {
  return free_variables(store, parts_of(Rule{head, body}));
}

std::vector<Term> local_variables(const Store& store, const Body& body,
                                  std::span<const Term> global) {
  std::vector<Term> variables = free_variables(store, parts_of(body));
  std::erase_if(variables, [&](Term variable) { return std::ranges::count(global, variable) > 0; });
  return variables;
}

Term equality(Store& store, Term s, Term t) {
  if (s == t) {
    return truth;
  }
  return is_constant(s) && is_constant(t) ? falsity : store.equal(s, t);
}

Term conjoin(Store& store, const std::vector<Term>& formulas) {
  return std::ranges::count(formulas, falsity) > 0 ? falsity : store.conjunction(formulas);
}

Test::Test(Store& store, Term test) {
  std::vector<Term> constraints;
  for (const Term conjunct : store.conjuncts(test)) {
    (subterms(store, conjunct, Kind::Atom).empty() ? constraints : literals).push_back(conjunct);
  }
  constraint = store.conjunction(constraints);
}

Term condition(const Context& context, const Body& body) {
  Store& store = context.store;
  return conjoin(store, {Test(store, body.test).constraint,
                         sol(store, body.updates, context.universe, context.limits)});
}

bool is_solvable(const Context& context, const Body& body) {
  return body.test != falsity &&
         solvable(context.store, condition(context, body), context.universe, context.limits);
}

Body renamed(Store& store, const Clause& clause, Term literal, std::span<const Term> taken) {
  const std::span<const Term> parameters = store.children(atom_of(store, clause.head));
  const std::span<const Term> arguments = store.children(atom_of(store, literal));
  Substitution renaming;
  std::vector<Term> equalities;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const auto first = std::ranges::find(parameters, parameters[i]);
    if (is_variable(parameters[i]) && &*first == &parameters[i]) {
      renaming.emplace_back(parameters[i], arguments[i]);
    }
    equalities.push_back(equality(store, arguments[i], substitute(store, parameters[i], renaming)));
  }
  std::vector<Term> used(taken.begin(), taken.end());
  for (const Term local : local_variables(store, clause.body, parameters)) {
    used.push_back(fresh_variable(store, store.variable("_1"), used));
    renaming.emplace_back(local, used.back());
  }
  Body body = substitute(store, clause.body, renaming);
  body.test = conjoin(store, {body.test, conjoin(store, equalities)});
  return body;
}

Clauses resolve(const Context& context, const Clause& start, std::span<const Term> literals,
                const Clauses& q) {
  Store& store = context.store;
  Clauses resolvents = is_solvable(context, start.body) ? Clauses{start} : Clauses{};
  for (const Term literal : literals) {
    Clauses longer;
    for (const Clause& resolvent : resolvents) {
      std::vector<Term> taken = variables_of(store, resolvent.head, resolvent.body);
      std::ranges::copy(free_variables(store, literals), std::back_inserter(taken));
      for (const Clause& premise : q) {
        if (!defines(store, premise, literal)) {
          continue;
        }
        Clause next = joined(store, resolvent, renamed(store, premise, literal, taken), premise);
        if (is_solvable(context, next.body)) {
          longer.insert(std::move(next));
        }
      }
      check_limits(context, longer);
    }
    resolvents = std::move(longer);
  }
  return resolvents;
}

Term definition(const Context& context, Term literal, const Clauses& q) {
  Store& store = context.store;
  const std::vector<Term> global = store.free_variables(literal);
  std::vector<Term> bodies;
  for (const Clause& clause : q) {
    if (defines(store, clause, literal)) {
      const Body body = renamed(store, clause, literal, global);
      const Term holds =
          conjoin(store, {condition(context, body), body.test, store.conjunction(body.atoms)});
      bodies.push_back(exists_all(store, local_variables(store, body, global), holds));
    }
  }
  return store.disjunction(bodies);
}

Term replace_literals(Store& store, Term formula, const std::function<Term(Term)>& replacement) {
  if (store.kind(atom_of(store, formula)) == Kind::Atom) {
    return replacement(formula);
  }
  std::vector<Term> children;
  for (const Term child : store.children(formula)) {
    children.push_back(replace_literals(store, child, replacement));
  }
  return store.with_children(formula, children);
}

Clauses projected(const Context& context, const Rule& rule, const Clause& derived) {
  Store& store = context.store;
  const std::vector<Term> onto =
      variables_of(store, derived.head, {.updates = derived.body.updates});
  Clauses atoms;
  for (const Term b :
       store.disjuncts(project(store, derived.body.test, onto, context.universe, context.limits))) {
    const Clause atom =
        without_equalities(store, {derived.head, {{}, derived.body.updates, b}, derived.ancestors});
    const std::vector<Term> locals = local_variables(store, atom.body, store.children(atom.head));
    if (!is_solvable(context, atom.body)) {
      continue;
    }
    if (locals.empty()) {
      atoms.insert(atom);
    } else if (!context.universe.is_finite()) {
      atoms.insert(unless_infinite(context, rule, atom));
    } else {
      for (const Term constant : as_constants(context.universe.constants())) {
        atoms.merge(projected(context, rule, with_value(store, atom, locals.front(), constant)));
        check_limits(context, atoms);
      }
    }
  }
  return atoms;
}

}  // namespace udl::paper
