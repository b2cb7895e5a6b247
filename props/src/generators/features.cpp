#include "props/src/generators/features.hpp"

#include <algorithm>
#include <map>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/reference/levels.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::props {
namespace {

bool repeats_a_variable(const Store& store, Term atom) {
  const std::span<const Term> arguments = store.children(atom);
  return std::any_of(arguments.begin(), arguments.end(), [&](Term argument) {
    return is_variable(argument) && std::count(arguments.begin(), arguments.end(), argument) > 1;
  });
}

/// `not p(X)`, or `not p(X, _)`.
bool is_negated_atom(const Store& store, Term test) {
  if (store.kind(test) != Kind::Not) {
    return false;
  }
  Term operand = store.children(test)[0];
  while (store.kind(operand) == Kind::Exists) {
    operand = store.children(operand)[1];
  }
  return store.kind(operand) == Kind::Atom;
}

/// Whether a variable of the head is in no positive atom and no equality.
bool relies_on_its_caller(const Store& store, const Rule& rule) {
  std::vector<Term> binders = store.conjuncts(rule.body.test);
  std::erase_if(binders, [&](Term test) { return store.kind(test) != Kind::Equal; });
  binders.insert(binders.end(), rule.body.atoms.begin(), rule.body.atoms.end());
  const std::vector<Term> variables = store.free_variables(rule.head);
  return std::any_of(variables.begin(), variables.end(), [&](Term variable) {
    return std::none_of(binders.begin(), binders.end(),
                        [&](Term binder) { return store.occurs_free(variable, binder); });
  });
}

}  // namespace

Features::Features(const Case& subject, const Expected& expected) {
  const Store& store = *subject.store;
  const bool admissible = admissibility(store, subject.program, subject.goal()).admissible;
  note(Feature::Answers, !expected.answers.empty());
  note(Feature::ConflictInDerivation, expected.has_inconsistent_derivations);
  note(Feature::ConflictAcrossAnswers, expected.status == Status::Conflict);
  note(admissible ? Feature::AdmissibleGoal : Feature::InadmissibleGoal, true);

  const auto levels = levels_for(store, subject.program.rules, subject.goal().body);
  note(Feature::ThreeStrata, levels.size() >= 3);
  note(Feature::FourStrata, levels.size() >= 4);
  std::map<Symbol, std::size_t> level_of;
  for (std::size_t level = 0; level < levels.size(); ++level) {
    for (const Rule& rule : levels[level]) {
      level_of[store.predicate(rule.head)] = level;
      note_syntax(store, rule);
      note_recursion(store, levels[level], rule);
      note(Feature::SafeThroughGoal, admissible && relies_on_its_caller(store, rule));
      for (const Term atom : subterms(store, rule.body.test, Kind::Atom)) {
        const auto lower = level_of.find(store.predicate(atom));
        note(Feature::NegationTwoStrataDown, lower != level_of.end() && lower->second + 2 <= level);
      }
    }
  }
}

void Features::note(Feature feature, bool occurs) {
  if (occurs) {
    bits_.set(static_cast<std::size_t>(feature));
  }
}

void Features::note_syntax(const Store& store, const Rule& rule) {
  for (const Term atom : subterms(store, parts_of(rule), Kind::Atom)) {
    note(Feature::RepeatedVariable, repeats_a_variable(store, atom));
    note(Feature::NullaryPredicate, store.children(atom).empty());
  }
  note(Feature::ConstantInHead, !subterms(store, rule.head, Kind::Constant).empty());
  std::size_t negations = 0;
  for (const Term test : store.conjuncts(rule.body.test)) {
    negations += is_negated_atom(store, test) ? 1U : 0U;
    note(Feature::ExtendedBody, !is_negated_atom(store, test) && !is_comparison(store, test));
  }
  note(Feature::SeveralNegations, negations > 1);
}

void Features::note_recursion(const Store& store, const std::vector<Rule>& level,
                              const Rule& rule) {
  const Symbol head = store.predicate(rule.head);
  std::size_t recursive_calls = 0;
  for (const Term atom : rule.body.atoms) {
    if (relevant_predicates(store, level, {.atoms = {atom}}).contains(head)) {
      ++recursive_calls;
      note(Feature::MutualRecursion, store.predicate(atom) != head);
    }
  }
  note(Feature::LinearRecursion, recursive_calls == 1);
  note(Feature::NonLinearRecursion, recursive_calls > 1);
}

}  // namespace udl::props
