#include "props/src/equivalence/equivalence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/equivalence/circuit.hpp"
#include "props/src/generators/editing.hpp"
#include "props/src/oracle/decision.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::props {
namespace {

using equivalence::Conditions;
using Predicates = std::map<Symbol, Predicate>;

void check_universes(const Universe& left, const Universe& right) {
  if (!left.is_finite() || !right.is_finite()) {
    throw InputError(
        "comparing on all databases needs a finite universe: give --universe a,b,c or #universe");
  }
  if (left.constants().size() != right.constants().size() ||
      !std::all_of(left.constants().begin(), left.constants().end(),
                   [&](Symbol constant) { return right.contains(constant); })) {
    throw InputError("the two programs have different universes: choose one with --universe");
  }
}

/// The predicates of both programs. One is intensional if it is so in either.
Predicates merged_predicates(const Store& store, const Program& left, const Program& right) {
  Predicates merged = predicates_of(store, left);
  for (const auto& [name, predicate] : predicates_of(store, right)) {
    Predicate& known = merged.try_emplace(name, predicate).first->second;
    if (known.arity != predicate.arity) {
      throw InputError(fmt::format("'{}' has arity {} in the first program and {} in the second",
                                   store.text(name), known.arity, predicate.arity));
    }
    known.intensional = known.intensional || predicate.intensional;
  }
  return merged;
}

/// Keeps facts, or their absence, only as the definition of what the other program has rules for.
Program without_database(const Store& store, Program program, const Predicates& merged) {
  const Predicates own = predicates_of(store, program);
  for (const auto& [name, predicate] : merged) {
    if (!predicate.intensional) {
      program.facts.erase(name);
    } else if (!own.contains(name) || !own.at(name).intensional) {
      program.facts.try_emplace(name, predicate.arity);
    }
  }
  return program;
}

std::size_t count_possible_facts(const Predicates& predicates, std::size_t constants) {
  constexpr std::size_t most = std::numeric_limits<std::size_t>::max();
  std::size_t total = 0;
  for (const auto& [name, predicate] : predicates) {
    std::size_t rows = predicate.intensional ? 0 : 1;
    for (std::size_t place = 0; place < predicate.arity; ++place) {
      rows = rows > most / constants ? most : rows * constants;
    }
    total += std::min(rows, most - total);
  }
  return total;
}

z3::expr some_answer_differs(z3::context& context, const Conditions& left,
                             const Conditions& right) {
  z3::expr_vector differences(context);
  for (const auto& [answer, condition] : left) {
    const auto other = right.find(answer);
    differences.push_back(other == right.end() ? condition : condition != other->second);
  }
  for (const auto& [answer, condition] : right) {
    if (!left.contains(answer)) {
      differences.push_back(condition);
    }
  }
  return differences.empty() ? context.bool_val(false) : z3::mk_or(differences);
}

/// A model with no true fact to spare, and the fewest that Z3 finds with modest effort.
std::vector<Term> minimal_database(z3::solver& solver, const equivalence::PossibleFacts& facts,
                                   const Limits& limits) {
  constexpr unsigned modest_effort = default_effort / 100;
  z3::context& context = facts.context();
  while (true) {
    const z3::model model = solver.get_model();
    std::vector<Term> database;
    z3::expr_vector all(context);
    z3::expr_vector absent(context);
    for (const auto& [fact, holds] : facts.all()) {
      all.push_back(holds);
      if (model.eval(holds, true).is_true()) {
        database.push_back(fact);
      } else {
        absent.push_back(!holds);
      }
    }
    if (database.empty()) {
      return database;
    }
    solver.add(z3::atmost(all, static_cast<unsigned>(database.size() - 1)));
    if (!satisfiable(solver, absent, limits) &&
        attempt(solver, z3::expr_vector(context), limits, modest_effort) != z3::sat) {
      return database;
    }
  }
}

GroundAnswers run_on(Store& store, Program program, const Distinction& distinction,
                     const Limits& limits) {
  for (const Term fact : distinction.database) {
    add_fact(store, program.facts, fact);
  }
  const std::span<const Symbol> constants = program.universe.constants();
  return instances(store, answers(store, program, distinction.goal, {.limits = limits}).list(store),
                   distinction.goal.variables, {constants.begin(), constants.end()}, limits);
}

}  // namespace

std::vector<Goal> shared_goals(Store& store, const Program& left, const Program& right) {
  const Predicates others = predicates_of(store, right);
  std::vector<Term> atoms;
  for (const auto& [name, predicate] : predicates_of(store, left)) {
    if (predicate.intensional && others.contains(name) && others.at(name).intensional) {
      atoms.push_back(general_atom(store, name, predicate.arity));
    }
  }
  sort_unique(store, atoms);
  std::vector<Goal> goals;
  for (const Term atom : atoms) {
    goals.push_back(goal_of(store, {.atoms = {atom}}));
  }
  return goals;
}

Comparison compare_on_all_databases(Store& store, const Program& left, const Program& right,
                                    const std::vector<Goal>& goals, const Limits& limits) {
  check_universes(left.universe, right.universe);
  Program first = left;
  Program second = right;
  first.goals = second.goals = goals;
  const Predicates predicates = merged_predicates(store, first, second);
  first = without_database(store, std::move(first), predicates);
  second = without_database(store, std::move(second), predicates);
  check_well_formed(store, first, goals);
  check_well_formed(store, second, goals);

  z3::context context;
  equivalence::PossibleFacts facts(context);
  equivalence::Circuit first_circuit(store, first, facts, limits);
  equivalence::Circuit second_circuit(store, second, facts, limits);
  Comparison comparison{{}, count_possible_facts(predicates, left.universe.constants().size())};
  for (const Goal& goal : goals) {
    const Conditions first_answers = first_circuit.answers(goal);
    z3::solver solver = boolean_solver(context);
    solver.add(some_answer_differs(context, first_answers, second_circuit.answers(goal)));
    if (!satisfiable(solver, z3::expr_vector(context), limits)) {
      continue;
    }
    Distinction found{goal, minimal_database(solver, facts, limits)};
    sort_unique(store, found.database);
    found.left = run_on(store, first, found, limits);
    found.right = run_on(store, second, found, limits);
    if (found.left == found.right) {
      throw std::logic_error(
          fmt::format("Z3 tells the programs apart by '{}', but running them does not",
                      to_string(store, goal)));
    }
    comparison.distinction = std::move(found);
    break;
  }
  return comparison;
}

}  // namespace udl::props
