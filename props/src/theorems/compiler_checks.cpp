// Theorems 2, 5 and 7: compiling changes no answer and no update.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/generators/editing.hpp"
#include "props/src/theorems/checks.hpp"
#include "solver/internal/dependencies.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::props::checks {
namespace {

/// The rules that the goal depends on, compiled, with the case's facts.
Program compiled(Trial& trial, Stage stage) {
  Program program = unfolding::compile(trial.store, trial.program, &trial.goal,
                                       {stage, trial.limits}, trial.reading.unfolding);
  program.facts = trial.program.facts;
  return program;
}

void require_unfolded(Trial& trial, const Dependencies& source, const Rule& rule,
                      std::span<const Term> atoms) {
  for (const Term atom : atoms) {
    if (source.is_intensional(trial.store.predicate(atom))) {
      trial.require(false, "an intensional atom is left in " + to_string(trial.store, rule));
    }
  }
}

void require_recursion_free(Trial& trial, const Program& program) {
  const Dependencies source(trial.store, trial.program.rules);
  for (const Rule& rule : program.rules) {
    require_unfolded(trial, source, rule, subterms(trial.store, parts_of(rule.body), Kind::Atom));
  }
}

void require_still_admissible(Trial& trial, const Program& program, const Goal& goal) {
  if (admissibility(trial.store, trial.program, goal).admissible &&
      !admissibility(trial.store, program, goal).admissible) {
    trial.require(false, fmt::format("'{}' is admissible, but not once the program is compiled",
                                     to_string(trial.store, goal)));
  }
}

/// A formula that holds when the goal's variables, and the update set that the predicates
/// `inserted_p` and `deleted_p` describe, make up one of the answers. `kinds` has a general update
/// for each of those.
Term is_one_of(Store& store, std::span<const Answer> answers, std::span<const Term> variables,
               std::span<const Term> kinds) {
  std::vector<Term> alternatives;
  for (const Answer& answer : answers) {
    std::vector<Term> parts{answer.constraint};
    for (const Term kind : kinds) {
      const std::span<const Term> row = store.children(kind);
      std::vector<Term> listed;
      for (const Term update : answer.updates) {
        if (store.kind(update) == store.kind(kind) &&
            store.predicate(update) == store.predicate(kind)) {
          std::vector<Term> same(row.size());
          std::transform(row.begin(), row.end(), store.children(update).begin(), same.begin(),
                         [&](Term left, Term right) { return store.equal(left, right); });
          listed.push_back(store.conjunction(same));
        }
      }
      const char* const sign = store.kind(kind) == Kind::Insert ? "inserted_" : "deleted_";
      const Term member = store.atom(
          store.intern(fmt::format("{}{}", sign, store.text(store.predicate(kind)))), row);
      const Term any = store.disjunction(listed);
      const Term disagree = store.disjunction({store.conjunction({member, store.negation(any)}),
                                               store.conjunction({store.negation(member), any})});
      parts.push_back(store.negation(exists_all(store, row, disagree)));
    }
    alternatives.push_back(
        applicability(store, variables, store.conjunction(parts), answer.updates));
  }
  return store.disjunction(alternatives);
}

/// `+p(V1, V2)` and the like, once for each sign and predicate.
std::vector<Term> kinds_of_update(Store& store, std::span<const Answer> left,
                                  std::span<const Answer> right) {
  std::vector<Term> kinds;
  for (const std::span<const Answer> answers : {left, right}) {
    for (const Answer& answer : answers) {
      for (const Term update : answer.updates) {
        std::vector<Term> row;
        while (row.size() < store.children(update).size()) {
          row.push_back(store.variable(fmt::format("_Column{}", row.size())));
        }
        kinds.push_back(store.with_children(update, row));
      }
    }
  }
  sort_unique(store, kinds);
  return kinds;
}

std::vector<std::string> answer_texts(const Store& store, std::span<const Answer> answers) {
  std::vector<std::string> texts;
  for (const Answer& answer : answers) {
    texts.push_back(to_string(store, Body{{}, answer.updates, answer.constraint}));
  }
  return texts;
}

std::vector<Answer> compositional_answers(const Trial& trial) {
  return unfolding::answers(trial.store, trial.program, trial.goal, trial.limits,
                            trial.reading.unfolding);
}

}  // namespace

/// The compositional evaluator keeps a rule's formulas apart. This is the program that `udl
/// compile` prints, with them multiplied out.
void compiled_program_agrees(Trial& trial) {
  const Program program = compiled(trial, Stage::Complete);
  require_recursion_free(trial, program);
  const GroundAnswers answers = trial.ground(trial.marking_phase(program));
  trial.require_same({"compiled program", answers},
                     {"marking phase", trial.ground(trial.marking_phase(trial.program))});
  trial.require_expected({"compiled program", answers});
}

void stable_unfolding_agrees(Trial& trial) {
  Store& store = trial.store;
  const Program program = compiled(trial, Stage::Positive);
  const Dependencies source(store, trial.program.rules);
  std::map<Symbol, std::size_t> stratum_of;
  const std::vector<Stratum> strata = source.fewest_strata();
  for (std::size_t index = 0; index < strata.size(); ++index) {
    for (const Symbol predicate : strata[index].predicates) {
      stratum_of[predicate] = index + 1;
    }
  }
  for (const Rule& rule : program.rules) {
    require_unfolded(trial, source, rule, rule.body.atoms);
    for (const Term atom : subterms(store, rule.body.test, Kind::Atom)) {
      trial.require(stratum_of[store.predicate(atom)] < stratum_of[store.predicate(rule.head)],
                    "the unfolding does not admit the program's stratification");
    }
  }
  require_still_admissible(trial, program, trial.goal);
  trial.require_expected(
      {"T-stable unfolding", reference(store, program, trial.goal, trial.limits).answers});
}

void compositional_equals_marking(Trial& trial) {
  const GroundAnswers marking = trial.ground(trial.marking_phase(trial.program));
  trial.require_same({"compositional semantics", trial.ground(compositional_answers(trial))},
                     {"marking phase", marking});
}

void compositional_equals_marking_by_z3(Trial& trial) {
  Store& store = trial.store;
  const std::vector<Answer> left = compositional_answers(trial);
  const std::vector<Answer> right = trial.marking_phase(trial.program);
  const std::vector<Term> kinds = kinds_of_update(store, left, right);
  const Term in_left = is_one_of(store, left, trial.goal.variables, kinds);
  const Term in_right = is_one_of(store, right, trial.goal.variables, kinds);
  if (const auto model =
          trial.oracle.difference(store, in_left, in_right, trial.program.universe)) {
    trial.fault = Fault{"Z3 finds an answer that only one side has: " + to_string(store, *model),
                        {{"compositional semantics", answer_texts(store, left)},
                         {"marking phase", answer_texts(store, right)}}};
  }
}

void compiling_keeps_admissibility(Trial& trial) {
  Store& store = trial.store;
  const Program program = compiled(trial, Stage::Complete);
  require_still_admissible(trial, program, trial.goal);
  // And each compiled predicate, called with each choice of bound arguments.
  constexpr std::size_t most_places = 6;
  const Term constant = as_constant(trial.expected.over.front());
  for (const auto& [name, predicate] : predicates_of(store, program)) {
    const Term general = general_atom(store, name, predicate.arity);
    const std::size_t places = std::min(predicate.arity, most_places);
    for (unsigned bound = 0; predicate.intensional && bound < 1U << places; ++bound) {
      std::vector<Term> arguments(store.children(general).begin(), store.children(general).end());
      for (std::size_t place = 0; place < places; ++place) {
        arguments[place] = (bound >> place & 1U) != 0 ? constant : arguments[place];
      }
      require_still_admissible(trial, program,
                               goal_of(store, {.atoms = {store.atom(name, arguments)}}));
    }
  }
}

}  // namespace udl::props::checks
