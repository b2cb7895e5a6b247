#include "solver/src/fixpoint/constrained_atom.hpp"

#include <algorithm>
#include <utility>

#include "solver/src/constraints/projection.hpp"

namespace udl::fixpoint {
namespace {

using clauses::Renumbering;

/// `X = c`, if one of the variables is left a single constant of a finite universe.
std::optional<Literal> forced_value(const Universe& universe, const SolvedForm& form,
                                    std::span<const Term> variables) {
  for (const Term variable : variables) {
    if (form.excluded(variable).size() + 1 != universe.constants().size()) {
      continue;
    }
    for (const Symbol constant : universe.constants()) {
      if (const Literal value{variable, as_constant(constant), true}; !form.value(value)) {
        return value;
      }
    }
  }
  return std::nullopt;
}

/// The disequalities among these classes, renamed.
Cube disequalities_among(const SolvedForm& form, const std::vector<Term>& classes,
                         Renumbering& rename) {
  Cube cube;
  rename.meet(classes);
  for (const Term variable : classes) {
    for (const Term constant : form.excluded(variable)) {
      cube.push_back({rename(variable), constant, false});
    }
    for (const Term neighbour : form.neighbours(variable)) {
      if (rename.has_met(neighbour)) {
        cube.push_back(constraints::oriented(rename(variable), rename(neighbour), false));
      }
    }
  }
  constraints::sort_literals(cube);
  return cube;
}

}  // namespace

std::size_t ConstrainedAtom::hash() const {
  std::size_t hash = constraints::CubeHash{}(disequalities);
  const auto add = [&](std::span<const Term> terms) {
    for (const Term term : terms) {
      hash = constraints::mix(hash, static_cast<std::uint64_t>(term));
    }
  };
  add(arguments);
  for (const Update& update : updates) {
    hash = constraints::mix(
        hash, static_cast<std::uint64_t>(update.predicate) * 2 + (update.inserts ? 1 : 0));
    add(update.arguments);
  }
  return hash;
}

std::optional<Updates> assume_instance(SolvedForm& form, const ConstrainedAtom& atom,
                                       std::span<const Term> arguments, std::size_t first_unused) {
  std::vector<Term> renamed;
  const auto rename = [&](Term term) { return clauses::image_of(term, renamed); };
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (atom.arguments[i] == numbered(renamed.size())) {
      renamed.push_back(arguments[i]);
    } else if (!form.assume({arguments[i], rename(atom.arguments[i]), true})) {
      return std::nullopt;
    }
  }
  for (std::size_t i = 0; i < atom.locals; ++i) {
    renamed.push_back(numbered(first_unused + i));
  }
  if (!constraints::instantiate(
          atom.disequalities, [&](Term variable) { return form.find(rename(variable)); },
          [&](const Literal&, const Literal& replaced) { return form.assume(replaced); })) {
    return std::nullopt;
  }
  return instantiated(atom.updates, rename);
}

void project(const Context& context, SolvedForm& form, std::span<const Term> arguments,
             Updates updates, ConstrainedAtoms& atoms) {
  Renumbering rename;
  ConstrainedAtom atom;
  atom.arguments.reserve(arguments.size());
  for (const Term argument : arguments) {
    atom.arguments.push_back(rename(form.find(argument)));
  }
  atom.head_variables = static_cast<std::uint32_t>(rename.met().size());
  atom.updates =
      instantiated(std::move(updates), [&](Term term) { return rename(form.find(term)); });
  atom.locals = static_cast<std::uint32_t>(rename.met().size()) - atom.head_variables;
  if (is_contradictory(atom.updates)) {
    return;
  }
  const std::vector<Term> kept = rename.met();
  if (!context.universe().is_finite()) {
    atom.disequalities = disequalities_among(form, kept, rename);
    atoms.push_back(std::move(atom));
    return;
  }

  // In a finite universe, the other variables may restrict these, and a variable may be left only
  // one value. Either brings new equalities, which another pass solves into the arguments.
  const auto forced = forced_value(context.universe(), form, kept);
  atom.disequalities = disequalities_among(form, form.restricted_classes(), rename);
  if (!forced && rename.met().size() == kept.size()) {
    atoms.push_back(std::move(atom));
    return;
  }
  SolvedForm next;
  if (forced) {
    next.assume({rename(forced->left), forced->right, true});
  }
  const Cubes cases = eliminate(context, {std::move(atom.disequalities)},
                                [&](Term variable) { return number_of(variable) >= kept.size(); });
  for (ConstrainedAtom& each : project_each(context, next, cases, atom.arguments, atom.updates)) {
    atoms.push_back(std::move(each));
  }
}

ConstrainedAtoms project_each(const Context& context, SolvedForm& form, const Cubes& cubes,
                              std::span<const Term> arguments, const Updates& updates) {
  ConstrainedAtoms atoms;
  for (const Cube& cube : cubes) {
    context.tick();
    const Trial trial(form);
    if (form.assume(cube)) {
      project(context, form, arguments, updates, atoms);
    }
  }
  return atoms;
}

}  // namespace udl::fixpoint
