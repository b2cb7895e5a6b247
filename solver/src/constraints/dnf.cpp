#include "solver/src/constraints/dnf.hpp"

#include <algorithm>
#include <iterator>
#include <optional>
#include <stdexcept>

#include "solver/src/constraints/complement.hpp"
#include "solver/src/constraints/cover.hpp"
#include "solver/src/constraints/minimize.hpp"
#include "solver/src/constraints/projection.hpp"
#include "solver/src/tuning.hpp"

namespace udl::constraints {
namespace {

/// Keeps a product small on the way.
Cubes thinned(const Context& context, Cubes cases) {
  drop_repeats(cases);
  if (cases.size() < tuning::fewest_cubes_to_thin || cases.size() > tuning::most_cubes_to_thin) {
    return cases;
  }
  return irredundant(context, std::move(cases));
}

}  // namespace

Cubes Dnf::of(const SignedFormula& formula, const Hidden& hidden) {
  context_.tick();
  switch (formula.shape()) {
    case Shape::Atom:
      return without(of_atom(formula), hidden);
    case Shape::Some:
      return of_some(formula, hidden);
    case Shape::Every:
      return without(complement(context_, of(formula.opposite(context_.store()))), hidden);
    case Shape::Any:
      return of_any(formula, hidden);
    case Shape::All:
      return of_all(formula, hidden);
    case Shape::Membership:
      throw std::invalid_argument("a cube has no sets");
    case Shape::Comparison:
      break;
  }
  const Literal literal = literal_of(formula);
  if (const auto known = given_.value(literal)) {
    return Cubes(*known ? 1 : 0);
  }
  return without({{literal}}, hidden);
}

Literal Dnf::literal_of(const SignedFormula& comparison) {
  const auto sides = context_.store().children(comparison.term());
  const Term left = given_.find(numbering_.number(sides[0]));
  return oriented(left, given_.find(numbering_.number(sides[1])), comparison.holds());
}

Cubes Dnf::without(Cubes cubes, const Hidden& hidden) const {
  if (hidden.empty() || cubes.empty()) {
    return cubes;
  }
  return eliminate(context_, std::move(cubes), [&](Term variable) {
    return std::binary_search(hidden.begin(), hidden.end(), variable);
  });
}

Cubes Dnf::of_atom(const SignedFormula& formula) {
  const Store& store = context_.store();
  std::vector<Term> arguments = numbering_.numbers(store.children(formula.term()));
  for (Term& argument : arguments) {
    argument = given_.find(argument);
  }
  return lookup_(store.predicate(formula.term()), arguments, formula.holds());
}

Cubes Dnf::of_some(SignedFormula formula, Hidden hidden) {
  const Store& store = context_.store();
  Numbering::Scope scope(numbering_);
  for (; formula.shape() == Shape::Some; formula = formula.body(store)) {
    hidden.push_back(scope.bind(store.children(formula.term()).front()));
  }
  return of(formula, hidden);
}

Cubes Dnf::of_any(const SignedFormula& formula, const Hidden& hidden) {
  Cubes cubes;
  std::size_t size = 0;
  for (const SignedFormula& operand : formula.operands(context_.store(), Shape::Any)) {
    for (Cube& cube : of(operand, hidden)) {
      if (cube.empty()) {
        return {Cube{}};
      }
      context_.check_size(size += cube.size());
      cubes.push_back(std::move(cube));
    }
  }
  return cubes;
}

Cubes Dnf::of_all(const SignedFormula& formula, const Hidden& hidden) {
  Cube literals;
  std::vector<SignedFormula> compound;
  for (const SignedFormula& operand : formula.operands(context_.store(), Shape::All)) {
    if (operand.shape() != Shape::Comparison) {
      compound.push_back(operand);
    } else if (const Literal literal = literal_of(operand); !given_.value(literal)) {
      literals.push_back(literal);
    } else if (!*given_.value(literal)) {
      return {};
    }
  }
  Cubes cases;
  if (auto cube = solved(literals)) {
    cases.push_back(std::move(*cube));
  }
  if (cases.empty() || compound.empty()) {
    return without(std::move(cases), hidden);
  }

  const auto [entry, is_new] = schedules_.try_emplace({formula, !hidden.empty()});
  if (is_new) {
    entry->second = schedule(context_.store(), compound, !hidden.empty(), [&](Term variable) {
      return is_constant(given_.find(numbering_.number(variable)));
    });
  }
  for (const Factor& factor : entry->second) {
    Hidden finished = numbering_.numbers(factor.finished);
    std::erase_if(finished, [&](Term variable) {
      return !std::binary_search(hidden.begin(), hidden.end(), variable);
    });
    std::sort(finished.begin(), finished.end());
    cases = thinned(context_, without(multiply(cases, factor), finished));
    if (cases.empty()) {
      break;
    }
  }
  return without(std::move(cases), hidden);
}

/// The factor's cubes, or for clauses those that they forbid.
Cubes Dnf::shared_cubes(const Factor& factor) {
  if (!factor.are_clauses) {
    return of(factor.formulas.front());
  }
  Cubes forbidden;
  for (const SignedFormula& clause : factor.formulas) {
    Cubes cubes = of(clause.opposite(context_.store()));
    std::move(cubes.begin(), cubes.end(), std::back_inserter(forbidden));
  }
  return forbidden;
}

Cubes Dnf::multiply(const Cubes& cases, const Factor& factor) {
  // Atoms are looked up with the values of each case. Other factors are worked out once.
  Cubes shared;
  std::optional<Cover> cover;
  if (factor.are_clauses || (!factor.has_atoms && cases.size() > 1)) {
    shared = shared_cubes(factor);
    cover.emplace(context_, shared);
  }
  Cubes product;
  std::size_t size = 0;
  for (const Cube& first : cases) {
    const Trial both(given_);
    if (!given_.assume(first) || !is_solvable(context_, given_)) {
      continue;
    }
    Cubes seconds = cover ? cover->under(given_) : of(factor.formulas.front());
    if (factor.are_clauses) {
      seconds = complement(context_, std::move(seconds));
    }
    for (const Cube& second : seconds) {
      context_.tick();
      const Trial trial(given_);
      if (given_.assume(second) && is_solvable(context_, given_)) {
        product.push_back(solved(both.assumed()).value());
        context_.check_size(size += product.back().size());
      }
    }
  }
  return product;
}

}  // namespace udl::constraints
