#include "props/src/equivalence/circuit.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/oracle/decision.hpp"
#include "props/src/reference/levels.hpp"

namespace udl::props::equivalence {
namespace {

constexpr std::string_view circuit_work = "the encoding of all databases";

/// A conjunction or disjunction, with `true` and `false` folded away.
z3::expr gate(z3::context& context, bool is_and, const std::vector<z3::expr>& inputs) {
  z3::expr_vector open(context);
  for (const z3::expr& input : inputs) {
    if (is_and ? input.is_false() : input.is_true()) {
      return input;
    }
    if (!input.is_true() && !input.is_false()) {
      open.push_back(input);
    }
  }
  if (open.size() <= 1) {
    return open.empty() ? context.bool_val(is_and) : open[0];
  }
  return is_and ? z3::mk_and(open) : z3::mk_or(open);
}

/// Each answer with the ways to derive it.
using Alternatives = std::map<GroundAnswer, std::vector<z3::expr>>;

Conditions joined(z3::context& context, const Alternatives& alternatives) {
  Conditions conditions;
  for (const auto& [answer, ways] : alternatives) {
    conditions.emplace_hint(conditions.end(), answer, gate(context, false, ways));
  }
  return conditions;
}

std::vector<Symbol> values_of(std::span<const Term> leaves, const Assignment& assignment) {
  std::vector<Symbol> values;
  for (const Term leaf : leaves) {
    values.push_back(value_of(leaf, assignment).value());
  }
  return values;
}

/// Calls `visit` with the assignment extended in every way to the rest of `variables`.
void for_each_extension(std::span<const Term> variables, std::span<const Symbol> constants,
                        Assignment& assignment, const std::function<void()>& visit) {
  if (variables.empty()) {
    visit();
  } else if (value_of(variables.front(), assignment)) {
    for_each_extension(variables.subspan(1), constants, assignment, visit);
  } else {
    for (const Symbol constant : constants) {
      assignment.emplace_back(variables.front(), constant);
      for_each_extension(variables.subspan(1), constants, assignment, visit);
      assignment.pop_back();
    }
  }
}

}  // namespace

z3::expr PossibleFacts::holds(Term fact) {
  const z3::symbol name = context_->int_symbol(static_cast<int>(booleans_.size()));
  return booleans_.try_emplace(fact, context_->constant(name, context_->bool_sort())).first->second;
}

/// The instances of a part of a body, by the values of the variables that still matter and by their
/// updates. Merging the others away keeps a long chain of atoms polynomial.
struct Circuit::PartialJoin {
  std::vector<Term> variables;
  Conditions rows;

  [[nodiscard]] Assignment assignment_of(const GroundAnswer& row) const {
    Assignment assignment;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      assignment.emplace_back(variables[i], row.values[i]);
    }
    return assignment;
  }
  [[nodiscard]] bool has(Term variable) const {
    return std::find(variables.begin(), variables.end(), variable) != variables.end();
  }
};

Circuit::Circuit(Store& store, const Program& program, PossibleFacts& facts, const Limits& limits)
    : store_(&store), program_(&program), facts_(&facts), limits_(&limits) {
  for (const auto& [predicate, rows] : program.facts) {
    Conditions& relation = relations_[predicate];
    for (std::size_t i = 0; i < rows.size(); ++i) {
      relation.emplace(GroundAnswer{{rows[i].begin(), rows[i].end()}},
                       facts.context().bool_val(true));
    }
  }
}

Conditions Circuit::answers(const Goal& goal) {
  define(goal.body);
  return solve(goal.body, goal.variables);
}

void Circuit::define(const Body& body) {
  // Mutually recursive predicates depend on the same set, and lower ones on a smaller set.
  std::map<std::pair<std::size_t, std::set<Symbol>>, std::vector<Rule>> components;
  for (const std::vector<Rule>& level : levels_for(*store_, program_->rules, body)) {
    for (const Rule& rule : level) {
      if (!relations_.contains(store_->predicate(rule.head))) {
        step();
        const std::set<Symbol> below =
            relevant_predicates(*store_, program_->rules, {.atoms = {rule.head}});
        components[{below.size(), below}].push_back(rule);
      }
    }
  }
  for (const auto& [below, rules] : components) {
    std::set<Symbol> heads;
    for (const Rule& rule : rules) {
      heads.insert(store_->predicate(rule.head));
      relations_[store_->predicate(rule.head)];
    }
    close(rules, std::any_of(rules.begin(), rules.end(), [&](const Rule& rule) {
            return std::any_of(rule.body.atoms.begin(), rule.body.atoms.end(),
                               [&](Term atom) { return heads.contains(store_->predicate(atom)); });
          }));
  }
}

/// Recursion is unrolled until Z3 proves that one more round adds nothing on any database.
void Circuit::close(const std::vector<Rule>& rules, bool recursive) {
  for (bool again = true; again;) {
    again = false;
    for (const Rule& rule : rules) {
      again = (absorb(rule, recursive) && recursive) || again;
    }
  }
}

/// Adds what the rule derives. With `must_be_new`, only if that is new on some database.
bool Circuit::absorb(const Rule& rule, bool must_be_new) {
  z3::context& context = facts_->context();
  const Conditions derived = solve(rule.body, store_->children(rule.head));
  Conditions& relation = relations_.at(store_->predicate(rule.head));
  if (must_be_new) {
    std::vector<z3::expr> news;
    for (const auto& [answer, condition] : derived) {
      const auto known = relation.find(answer);
      news.push_back(known == relation.end() ? condition : condition && !known->second);
    }
    z3::solver solver = boolean_solver(context);
    solver.add(gate(context, false, news));
    if (!satisfiable(solver, z3::expr_vector(context), *limits_)) {
      return false;
    }
  }
  for (const auto& [answer, condition] : derived) {
    const auto [known, is_new] = relation.try_emplace(answer, condition);
    if (!is_new) {
      known->second = gate(context, false, {known->second, condition});
    }
  }
  limits_->check_size(relation.size(), circuit_work);
  return true;
}

Conditions Circuit::solve(const Body& body, std::span<const Term> outputs) {
  z3::context& context = facts_->context();
  std::vector<std::pair<Term, bool>> pending;
  for (const std::vector<Term>& items : {body.atoms, body.updates}) {
    std::transform(items.begin(), items.end(), std::back_inserter(pending),
                   [](Term item) { return std::pair(item, false); });
  }
  for (const Term test : store_->conjuncts(body.test)) {
    pending.emplace_back(test, true);
  }
  PartialJoin join{{}, {{GroundAnswer{}, context.bool_val(true)}}};
  const auto new_variables = [&](const std::pair<Term, bool>& item) {
    const std::vector<Term> variables = store_->free_variables(item.first);
    return std::count_if(variables.begin(), variables.end(), [&](Term v) { return !join.has(v); });
  };
  while (!pending.empty()) {
    const auto next = std::min_element(pending.begin(), pending.end(), [&](auto left, auto right) {
      return new_variables(left) < new_variables(right);
    });
    const auto [item, is_test] = *next;
    pending.erase(next);
    std::vector<Term> later(outputs.begin(), outputs.end());
    for (const auto& other : pending) {
      later.push_back(other.first);
    }
    extend(join, item, is_test, free_variables(*store_, later));
  }
  Conditions answers;
  const std::vector<Term> variables = free_variables(*store_, outputs);
  for (const auto& row : join.rows) {
    Assignment assignment = join.assignment_of(row.first);
    for_each_extension(variables, program_->universe.constants(), assignment, [&] {
      step();
      answers.emplace(GroundAnswer{values_of(outputs, assignment), row.first.updates}, row.second);
      limits_->check_size(answers.size(), circuit_work);
    });
  }
  return answers;
}

/// Joins one more item of the body, and keeps only the `live` variables.
void Circuit::extend(PartialJoin& join, Term item, bool is_test, const std::vector<Term>& live) {
  z3::context& context = facts_->context();
  std::vector<Term> kept = live;
  std::erase_if(kept, [&](Term v) { return !join.has(v) && !store_->occurs_free(v, item); });
  const std::vector<Term> variables = store_->free_variables(item);
  Alternatives extended;
  std::size_t size = 0;
  for (const auto& row : join.rows) {
    Assignment assignment = join.assignment_of(row.first);
    for_each_extension(variables, program_->universe.constants(), assignment, [&] {
      step();
      for (const auto& [way, condition] : conditions_of(item, is_test, assignment)) {
        GroundAnswer key{values_of(kept, assignment)};
        std::set_union(row.first.updates.begin(), row.first.updates.end(), way.updates.begin(),
                       way.updates.end(), std::back_inserter(key.updates));
        if (!condition.is_false() && is_consistent(*store_, key.updates)) {
          extended[key].push_back(gate(context, true, {row.second, condition}));
          limits_->check_size(++size, circuit_work);
        }
        step();
      }
    });
  }
  join = {kept, joined(context, extended)};
}

/// The update sets with which a ground item can hold, and when it does.
Conditions Circuit::conditions_of(Term item, bool is_test, Assignment& assignment) {
  if (is_test) {
    return {{GroundAnswer{}, truth_of(item, assignment)}};
  }
  if (store_->kind(item) == Kind::Atom) {
    return answers_of(item, assignment);
  }
  const Term update =
      store_->with_children(item, as_constants(values_of(store_->children(item), assignment)));
  return {{GroundAnswer{{}, {update}}, facts_->context().bool_val(true)}};
}

Conditions Circuit::answers_of(Term atom, const Assignment& assignment) {
  const GroundAnswer plain{values_of(store_->children(atom), assignment)};
  const auto relation = relations_.find(store_->predicate(atom));
  if (relation == relations_.end()) {
    return {{plain, facts_->holds(store_->with_children(atom, as_constants(plain.values)))}};
  }
  const auto first = relation->second.lower_bound(plain);
  return {first, std::find_if(first, relation->second.end(), [&](const auto& entry) {
            return entry.first.values != plain.values;
          })};
}

z3::expr Circuit::truth_of(Term formula, Assignment& assignment) {
  step();
  z3::context& context = facts_->context();
  const Kind kind = store_->kind(formula);
  const std::span<const Term> children = store_->children(formula);
  if (kind == Kind::Equal) {
    return context.bool_val(value_of(children[0], assignment) == value_of(children[1], assignment));
  }
  if (kind == Kind::Not) {
    const z3::expr operand = truth_of(children[0], assignment);
    return operand.is_true() || operand.is_false() ? context.bool_val(operand.is_false())
                                                   : !operand;
  }
  std::vector<z3::expr> inputs;
  if (kind == Kind::Atom) {
    for (const auto& [answer, condition] : answers_of(formula, assignment)) {
      inputs.push_back(condition);
    }
  } else if (is_quantifier(kind)) {
    for (const Symbol constant : program_->universe.constants()) {
      assignment.emplace_back(children[0], constant);
      inputs.push_back(truth_of(children[1], assignment));
      assignment.pop_back();
    }
  } else {
    for (const Term child : children) {
      inputs.push_back(truth_of(child, assignment));
    }
  }
  return gate(context, kind == Kind::And || kind == Kind::Forall, inputs);
}

void Circuit::step() {
  limits_->check_rows(++steps_, circuit_work);
  if (steps_ % 1024 == 0) {
    limits_->check_time(circuit_work);
  }
}

}  // namespace udl::props::equivalence
