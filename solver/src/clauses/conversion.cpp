#include "solver/src/clauses/conversion.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <utility>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/clauses/unifier.hpp"

namespace udl::clauses {
namespace {

class Flattener {
 public:
  explicit Flattener(Store& store) : store_(store) {}

  std::optional<Clause> flatten(const Rule& rule, const IsCalled& is_called) && {
    clause_.predicate = store_.predicate(rule.head);
    clause_.head = numbers_of(store_.children(rule.head));
    for (const Term update : rule.body.updates) {
      add(store_.kind(update) == Kind::Insert ? Role::Insert : Role::Delete, update);
    }
    for (const Term atom : rule.body.atoms) {
      add(is_called(store_.predicate(atom)) ? Role::Call : Role::Atom, atom);
    }
    for (const Term test : store_.conjuncts(rule.body.test)) {
      if (!add_test(test)) {
        return std::nullopt;
      }
    }
    return unifier_.apply(store_, std::move(clause_));
  }

 private:
  Arguments numbers_of(std::span<const Term> leaves) {
    Arguments arguments(leaves.begin(), leaves.end());
    for (Term& argument : arguments) {
      if (is_variable(argument)) {
        const auto [entry, is_new] = numbers_.try_emplace(argument, numbered(numbers_.size()));
        if (is_new) {
          clause_.names.push_back(symbol_of(argument));
          unifier_.add_variables(1);
        }
        argument = entry->second;
      }
    }
    return arguments;
  }

  void add(Role role, Term atom) {
    clause_.body.push_back({{role, static_cast<std::uint32_t>(store_.predicate(atom))},
                            numbers_of(store_.children(atom))});
  }

  [[nodiscard]] bool negates(Term test, Kind kind) const {
    return store_.kind(test) == Kind::Not && store_.kind(store_.children(test)[0]) == kind;
  }

  bool add_test(Term test) {
    if (store_.kind(test) == Kind::Equal) {
      const Arguments sides = numbers_of(store_.children(test));
      return unifier_.unify(sides[0], sides[1]);
    }
    if (negates(test, Kind::Atom)) {
      add(Role::Negated, store_.children(test)[0]);
    } else if (const auto sides = sides_of_disequalities(test)) {
      clause_.body.push_back({{Role::Differ}, numbers_of(*sides)});
    } else {
      clause_.body.push_back({{Role::Formula, static_cast<std::uint32_t>(test)},
                              numbers_of(store_.free_variables(test))});
    }
    return true;
  }

  /// If the test is a disjunction of disequalities. `false` is that of none.
  [[nodiscard]] std::optional<std::vector<Term>> sides_of_disequalities(Term test) const {
    std::vector<Term> sides;
    for (const Term disjunct : store_.disjuncts(test)) {
      if (!negates(disjunct, Kind::Equal)) {
        return std::nullopt;
      }
      const auto pair = store_.children(store_.children(disjunct)[0]);
      sides.insert(sides.end(), pair.begin(), pair.end());
    }
    return sides;
  }

  Store& store_;
  Clause clause_;
  Unifier unifier_;
  boost::unordered_flat_map<Term, Term> numbers_;
};

std::vector<Term> images_of(const Arguments& arguments, std::span<const Term> variables) {
  std::vector<Term> images(arguments.size());
  std::transform(arguments.begin(), arguments.end(), images.begin(),
                 [&](Term argument) { return image_of(argument, variables); });
  return images;
}

/// Gives distinct names to those of a clause's `variables` that are still empty, and returns them.
std::vector<Term> name_rest(Store& store, const Clause& clause, std::span<const Term> reserved,
                            std::vector<Term>& variables) {
  boost::unordered_flat_set<Term> taken(reserved.begin(), reserved.end());
  std::vector<std::size_t> rest;
  for (std::size_t number = 0; number < variables.size(); ++number) {
    if (variables[number] == Term{}) {
      rest.push_back(number);
      if (taken.insert(as_variable(clause.names[number])).second) {
        variables[number] = as_variable(clause.names[number]);
      }
    }
  }
  std::vector<Term> names;
  for (const std::size_t number : rest) {
    if (variables[number] == Term{}) {
      variables[number] = fresh_variable(store, as_variable(clause.names[number]),
                                         [&](Term name) { return taken.contains(name); });
      taken.insert(variables[number]);
    }
    names.push_back(variables[number]);
  }
  return names;
}

Term applied(Store& store, Term formula, std::span<const Term> arguments) {
  const std::vector<Term> parameters = store.free_variables(formula);
  Substitution changes;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i] != arguments[i]) {
      changes.emplace_back(parameters[i], arguments[i]);
    }
  }
  return substitute(store, formula, changes);
}

Term disequalities(Store& store, std::span<const Term> sides) {
  std::vector<Term> disjuncts;
  for (std::size_t i = 0; i < sides.size(); i += 2) {
    disjuncts.push_back(store.not_equal(sides[i], sides[i + 1]));
  }
  return store.disjunction(disjuncts);
}

}  // namespace

std::optional<Clause> to_clause(Store& store, const Rule& rule, const IsCalled& is_called) {
  return Flattener(store).flatten(rule, is_called);
}

Term to_term(Store& store, const Literal& literal, std::span<const Term> variables) {
  const std::vector<Term> arguments = images_of(literal.arguments, variables);
  switch (literal.role()) {
    case Role::Insert:
      return store.insertion(literal.predicate(), arguments);
    case Role::Delete:
      return store.deletion(literal.predicate(), arguments);
    case Role::Negated:
      return store.negation(store.atom(literal.predicate(), arguments));
    case Role::Formula:
      return applied(store, literal.formula(), arguments);
    case Role::Differ:
      return disequalities(store, arguments);
    case Role::Atom:
    case Role::Call:
      break;
  }
  return store.atom(literal.predicate(), arguments);
}

Rule to_rule(Store& store, const Clause& clause) {
  std::vector<Term> variables(clause.names.size());
  name_rest(store, clause, {}, variables);
  Rule rule{store.atom(clause.predicate, images_of(clause.head, variables))};
  std::vector<Term> tests;
  for (const Literal& literal : clause.body) {
    std::vector<Term>& others = is_positive(literal.role()) ? rule.body.atoms : tests;
    (is_update(literal.role()) ? rule.body.updates : others)
        .push_back(to_term(store, literal, variables));
  }
  rule.body.test = store.conjunction(tests);
  return rule;
}

Term to_formula(Store& store, const Clause& clause, std::span<const Term> parameters) {
  std::vector<Term> variables(clause.names.size());
  std::vector<Term> conjuncts;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (const Term value = image_of(clause.head[i], variables); value == Term{}) {
      variables[number_of(clause.head[i])] = parameters[i];
    } else {
      conjuncts.push_back(store.equal(parameters[i], value));
    }
  }
  const std::vector<Term> locals = name_rest(store, clause, parameters, variables);
  for (const Literal& literal : clause.body) {
    conjuncts.push_back(to_term(store, literal, variables));
  }
  return exists_all(store, locals, store.conjunction(conjuncts));
}

}  // namespace udl::clauses
