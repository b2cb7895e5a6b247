// A formula enters a clause as a relation: its text with parameters in place of its free variables.
#include "solver/src/unfolding/conversion.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::unfolding {
namespace {

/// Pairs each of `terms` with the parameter for its position.
Substitution parameters_for(Store& store, std::span<const Term> terms) {
  Substitution pairs;
  for (const Term term : terms) {
    pairs.emplace_back(store.variable("_P" + std::to_string(pairs.size())), term);
  }
  return pairs;
}

class Flattener {
 public:
  explicit Flattener(Store& store) : store_(store) {}

  std::optional<Clause> flatten(const Rule& rule, const std::function<bool(Symbol)>& is_called) {
    clause_.predicate = store_.predicate(rule.head);
    clause_.head = values_of(store_.children(rule.head));
    for (const Term update : rule.body.updates) {
      add(store_.kind(update) == Kind::Insert ? Role::Insert : Role::Delete, update);
    }
    for (const Term atom : rule.body.atoms) {
      add(is_called && is_called(store_.predicate(atom)) ? Role::Call : Role::Atom, atom);
    }
    for (const Term test : store_.conjuncts(rule.body.test)) {
      if (!add_test(test)) {
        return std::nullopt;
      }
    }
    return unifier_.apply(store_, std::move(clause_));
  }

 private:
  Value value_of(Term leaf) {
    if (is_constant(leaf)) {
      return named(symbol_of(leaf));
    }
    const auto [entry, is_new] = variables_.try_emplace(leaf, numbered(variables_.size()));
    if (is_new) {
      clause_.names.push_back(symbol_of(leaf));
      unifier_.add_variables(1);
    }
    return entry->second;
  }

  Values values_of(std::span<const Term> leaves) {
    Values values;
    for (const Term leaf : leaves) {
      values.push_back(value_of(leaf));
    }
    return values;
  }

  void add(Role role, Term atom) {
    clause_.body.push_back({{role, static_cast<std::uint32_t>(store_.predicate(atom))},
                            values_of(store_.children(atom))});
  }

  [[nodiscard]] bool negates(Term test, Kind kind) const {
    return store_.kind(test) == Kind::Not && store_.kind(store_.children(test)[0]) == kind;
  }

  bool add_test(Term test) {
    if (store_.kind(test) == Kind::Equal) {
      const Values sides = values_of(store_.children(test));
      return unifier_.unify(sides[0], sides[1]);
    }
    if (negates(test, Kind::Atom)) {
      add(Role::Negated, store_.children(test)[0]);
    } else if (!add_disequalities(store_.disjuncts(test))) {
      add_formula(test);
    }
    return true;
  }

  /// `false` is the case of no disequalities.
  bool add_disequalities(const std::vector<Term>& disjuncts) {
    if (!std::all_of(disjuncts.begin(), disjuncts.end(),
                     [&](Term disjunct) { return negates(disjunct, Kind::Equal); })) {
      return false;
    }
    Literal literal{{Role::Differ}};
    for (const Term disjunct : disjuncts) {
      for (const Term side : store_.children(store_.children(disjunct)[0])) {
        literal.arguments.push_back(value_of(side));
      }
    }
    clause_.body.push_back(std::move(literal));
    return true;
  }

  void add_formula(Term formula) {
    const std::vector<Term> variables = store_.free_variables(formula);
    Substitution abstraction = parameters_for(store_, variables);
    for (auto& [from, to] : abstraction) {
      std::swap(from, to);
    }
    const Term relation = udl::substitute(store_, formula, abstraction);
    clause_.body.push_back(
        {{Role::Formula, static_cast<std::uint32_t>(relation)}, values_of(variables)});
  }

  Store& store_;
  Clause clause_;
  Unifier unifier_;
  std::map<Term, Value> variables_;
};

/// Writes the parts of a clause as terms, under one choice of names.
class Writer {
 public:
  Writer(Store& store, const Clause& clause) : store_(store), variables_(clause.names.size()) {}

  /// Whether `value` is a variable without a name so far, which then becomes `variable`.
  bool try_name(Value value, Term variable) {
    if (!is_open(value) || variables_[number_of(value)]) {
      return false;
    }
    variables_[number_of(value)] = variable;
    return true;
  }

  /// Names the other variables, and returns them.
  std::vector<Term> name_rest(const Clause& clause, std::span<const Term> reserved) {
    std::set<Term> taken(reserved.begin(), reserved.end());
    std::vector<std::size_t> rest;
    for (std::size_t number = 0; number < variables_.size(); ++number) {
      if (!variables_[number]) {
        rest.push_back(number);
        if (taken.insert(as_variable(clause.names[number])).second) {
          variables_[number] = as_variable(clause.names[number]);
        }
      }
    }
    std::vector<Term> result;
    for (const std::size_t number : rest) {
      if (!variables_[number]) {
        variables_[number] = fresh_variable(store_, as_variable(clause.names[number]),
                                            [&](Term name) { return taken.contains(name); });
        taken.insert(*variables_[number]);
      }
      result.push_back(*variables_[number]);
    }
    return result;
  }

  [[nodiscard]] Term leaf(Value value) const {
    return is_open(value) ? *variables_[number_of(value)] : as_constant(text_of(value));
  }

  [[nodiscard]] std::vector<Term> leaves(const Values& values) const {
    std::vector<Term> terms;
    for (const Value value : values) {
      terms.push_back(leaf(value));
    }
    return terms;
  }

  Term term(const Literal& literal) {
    const std::vector<Term> arguments = leaves(literal.arguments);
    switch (literal.role()) {
      case Role::Insert:
        return store_.insertion(literal.predicate(), arguments);
      case Role::Delete:
        return store_.deletion(literal.predicate(), arguments);
      case Role::Negated:
        return store_.negation(store_.atom(literal.predicate(), arguments));
      case Role::Formula:
        return udl::substitute(store_, Term{literal.relation.name},
                               parameters_for(store_, arguments));
      case Role::Differ:
        return disequalities(arguments);
      default:
        return store_.atom(literal.predicate(), arguments);
    }
  }

 private:
  Term disequalities(const std::vector<Term>& sides) {
    std::vector<Term> disjuncts;
    for (std::size_t i = 0; i < sides.size(); i += 2) {
      disjuncts.push_back(store_.not_equal(sides[i], sides[i + 1]));
    }
    return store_.disjunction(disjuncts);
  }

  Store& store_;
  std::vector<std::optional<Term>> variables_;
};

}  // namespace

std::optional<Clause> to_clause(Store& store, const Rule& rule,
                                const std::function<bool(Symbol)>& is_called) {
  return Flattener(store).flatten(rule, is_called);
}

Rule to_rule(Store& store, const Clause& clause) {
  Writer writer(store, clause);
  writer.name_rest(clause, {});
  Rule rule{store.atom(clause.predicate, writer.leaves(clause.head))};
  std::vector<Term> tests;
  for (const Literal& literal : clause.body) {
    if (is_update(literal.role())) {
      rule.body.updates.push_back(writer.term(literal));
    } else if (literal.role() == Role::Atom || literal.role() == Role::Call) {
      rule.body.atoms.push_back(writer.term(literal));
    } else {
      tests.push_back(writer.term(literal));
    }
  }
  rule.body.test = store.conjunction(tests);
  return rule;
}

Term to_formula(Store& store, const Clause& clause, std::span<const Term> parameters) {
  Writer writer(store, clause);
  std::vector<Term> conjuncts;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (!writer.try_name(clause.head[i], parameters[i])) {
      conjuncts.push_back(store.equal(parameters[i], writer.leaf(clause.head[i])));
    }
  }
  const std::vector<Term> locals = writer.name_rest(clause, parameters);
  for (const Literal& literal : clause.body) {
    conjuncts.push_back(writer.term(literal));
  }
  return exists_all(store, locals, store.conjunction(conjuncts));
}

}  // namespace udl::unfolding
