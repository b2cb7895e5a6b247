#include "solver/src/fixpoint/notation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kernel/internal/terms.hpp"
#include "solver/src/constraints/dnf.hpp"

namespace udl::fixpoint {
namespace {

/// The atom's variables and updates go by these names, and its arguments by `variables`.
Answer answer_of(Store& store, const ConstrainedAtom& atom, std::span<const Term> variables) {
  std::vector<Term> names;
  std::vector<Term> literals;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const Term argument = atom.arguments[i];
    if (argument == numbered(names.size())) {
      names.push_back(variables[i]);
    } else {
      const Term value = is_constant(argument) ? argument : names[number_of(argument)];
      literals.push_back(store.equal(variables[i], value));
    }
  }
  for (std::size_t number = 1; names.size() < atom.variables(); ++number) {
    const Term name = store.variable(fmt::format("_{}", number));
    if (std::find(variables.begin(), variables.end(), name) == variables.end()) {
      names.push_back(name);
    }
  }

  const constraints::Numbering numbering(names);
  literals.push_back(numbering.conjunction(store, atom.disequalities));
  Answer answer{store.conjunction(literals), {}};
  for (const Update& update : atom.updates) {
    answer.updates.push_back(numbering.update(store, update));
  }
  sort_unique(store, answer.updates);
  return answer;
}

}  // namespace

std::vector<Term> head_variables(Store& store, std::size_t arity) {
  constexpr std::string_view letters = "XYZ";
  std::vector<Term> variables;
  for (std::size_t i = 0; i < arity; ++i) {
    variables.push_back(arity <= letters.size() ? store.variable(letters.substr(i, 1))
                                                : store.variable(fmt::format("X{}", i + 1)));
  }
  return variables;
}

std::vector<Answer> answers_of(Store& store, const Relation& relation,
                               std::span<const Term> variables) {
  std::vector<Answer> answers;
  answers.reserve(relation.atoms().size());
  for (const ConstrainedAtom& atom : relation.atoms()) {
    answers.push_back(answer_of(store, atom, variables));
  }
  const auto less = [&](Term a, Term b) { return store.less(a, b); };
  std::sort(answers.begin(), answers.end(), [&](const Answer& a, const Answer& b) {
    return a.constraint != b.constraint
               ? less(a.constraint, b.constraint)
               : std::lexicographical_compare(a.updates.begin(), a.updates.end(), b.updates.begin(),
                                              b.updates.end(), less);
  });
  return answers;
}

ConstrainedAtoms atoms_of(const Context& context, const Answer& answer,
                          std::span<const Term> arguments) {
  constraints::Numbering numbering;
  const std::vector<Term> head = numbering.numbers(arguments);
  const Updates updates = numbering.updates(context.store(), answer.updates);
  SolvedForm form;
  const Cubes cubes =
      constraints::Dnf(context, numbering, form).of({context.store(), answer.constraint});
  return project_each(context, form, cubes, head, updates);
}

}  // namespace udl::fixpoint
