#include "udl/props/equivalence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <limits>
#include <set>
#include <stdexcept>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/equivalence/circuit.hpp"
#include "props/src/generators/editing.hpp"
#include "props/src/oracle/decision.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/analysis.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::props {
namespace {

using equivalence::Conditions;
using Predicates = std::map<Symbol, Predicate>;

Universe common_universe(const Store& store, const Program& left, const Program& right,
                         bool finite) {
  if (left.universe.is_finite() && right.universe.is_finite() &&
      !same_constants(left.universe, right.universe)) {
    throw InputError("the two programs have different universes: choose one with --universe");
  }
  if (left.universe.is_finite() || right.universe.is_finite()) {
    return left.universe.is_finite() ? left.universe : right.universe;
  }
  std::vector<Symbol> constants = constants_of(store, left);
  std::ranges::copy(constants_of(store, right), std::back_inserter(constants));
  if (!finite || constants.empty()) {
    throw InputError(
        "comparing on all databases needs a finite universe: give --universe a,b,c or #universe");
  }
  return Universe::finite(constants_of(store, as_constants(constants)));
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
  program.inputs.clear();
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

std::vector<Goal> shared_goals(Store& store, const Program& left, const Program& right) {
  const Predicates others = predicates_of(store, {.rules = right.rules});
  std::vector<Goal> goals = general_goals(store, left.rules);
  std::erase_if(goals, [&](const Goal& goal) {
    const auto other = others.find(store.predicate(goal.body.atoms[0]));
    return other == others.end() || !other->second.intensional;
  });
  if (goals.empty()) {
    throw InputError("no predicate has rules in both programs: say what to compare with --goal");
  }
  return goals;
}

/// A verdict can be true and still mislead, if it is not about all that the user wrote.
std::vector<Diagnostic> omissions(const Store& store, const Program& left, const Program& right,
                                  const std::vector<Goal>& goals) {
  std::vector<Diagnostic> found;
  const auto warn = [&](const Location& where, const std::string& message) {
    if (std::ranges::count(found, message, &Diagnostic::message) == 0) {
      found.push_back({Severity::Warning, where, message});
    }
  };
  const auto warn_of_data = [&](const Location& where, Symbol name) {
    warn(where, fmt::format("the data given for {} is left out: the programs are compared on all "
                            "databases",
                            store.text(name)));
  };
  const Predicates in_rules =
      merged_predicates(store, {.rules = left.rules}, {.rules = right.rules});
  for (const Goal& goal : goals) {
    for (const Term atom : subterms(store, parts_of(goal.body), Kind::Atom)) {
      if (!in_rules.contains(store.predicate(atom))) {
        warn(goal.origin.of(atom), fmt::format("no rule of either program defines or reads {}",
                                               store.text(store.predicate(atom))));
      }
    }
  }
  for (const Program* program : {&left, &right}) {
    for (const Input& input : program->inputs) {
      warn_of_data(input.location, input.predicate);
    }
    for (const auto& [name, rows] : program->facts) {
      if (!rows.empty() && !(in_rules.contains(name) && in_rules.at(name).intensional)) {
        warn_of_data({}, name);
      }
    }
    for (const Goal& goal : program->goals) {
      if (std::ranges::count(goals, goal.body, &Goal::body) == 0) {
        warn(goal.origin.start, fmt::format("the file's goal {} is left out; --goal compares it",
                                            to_string(store, goal)));
      }
    }
  }
  return found;
}

}  // namespace

Comparison compare(Store& store, const Program& left, const Program& right,
                   const CompareOptions& options) {
  const Limits& limits = options.limits;
  const std::vector<Goal> goals =
      options.goals.empty() ? shared_goals(store, left, right) : options.goals;
  Program first = left;
  Program second = right;
  first.goals = second.goals = goals;
  first.universe = second.universe = common_universe(store, first, second, options.finite);
  const Predicates predicates = merged_predicates(store, first, second);
  first = without_database(store, std::move(first), predicates);
  second = without_database(store, std::move(second), predicates);
  check_program(store, first, goals);
  check_program(store, second, goals);
  Comparison comparison{
      .goals = goals,
      .universe = first.universe,
      .possible_facts = count_possible_facts(predicates, first.universe.constants().size()),
      .warnings = omissions(store, left, right, goals)};

  Z3Context owner;
  z3::context& context = owner.get();
  equivalence::PossibleFacts facts(context);
  equivalence::Circuit first_circuit(store, first, facts, limits);
  equivalence::Circuit second_circuit(store, second, facts, limits);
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
