#include "solver/src/fixpoint/instance.hpp"

#include <algorithm>
#include <functional>
#include <iterator>

#include "solver/src/clauses/matcher.hpp"

namespace udl::fixpoint {
namespace {

using clauses::image_of;
using clauses::Role;

std::vector<clauses::Literal> literals_of(const Updates& updates) {
  std::vector<clauses::Literal> literals;
  for (const auto& [predicate, inserts, arguments] : updates) {
    literals.push_back(
        {{inserts ? Role::Insert : Role::Delete, static_cast<std::uint32_t>(predicate)},
         {arguments.begin(), arguments.end()}});
  }
  return literals;
}

/// Refutes at once what a search would refute only after trying every permutation.
bool may_become_each(const Updates& general, const Updates& ground) {
  return std::ranges::all_of(ground, [&](const Update& target) {
    return std::ranges::any_of(alike(general, target), [&](const Update& update) {
      return std::ranges::equal(update.arguments, target.arguments,
                                std::not_fn(clauses::are_distinct));
    });
  });
}

}  // namespace

/// The index among the instance's updates of the one that `update` becomes.
std::size_t Instance::place_of(const Update& update, const auto& image) const {
  Update value = update;
  std::ranges::transform(value.arguments, value.arguments.begin(), image);
  return static_cast<std::size_t>(
      std::lower_bound(values_.updates.begin(), values_.updates.end(), value) -
      values_.updates.begin());
}

Instance::Instance(const Context& context, const ConstrainedAtom& atom,
                   const constraints::Point& point)
    : context_(context), atom_(atom), point_(point), values_{atom.arguments} {
  const auto at_point = [this](Term argument) { return value_of(argument); };
  std::ranges::transform(atom.arguments, values_.arguments.begin(), at_point);
  values_.updates = instantiated(atom.updates, at_point);
  sources_.resize(values_.updates.size());
  for (const Update& update : atom.updates) {
    const Update*& source = sources_[place_of(update, at_point)];
    source = source == nullptr ? &update : source;
    for (std::size_t i = 0; i < update.arguments.size(); ++i) {
      if (update.arguments[i] != source->arguments[i]) {
        coincidences_.push_back(
            constraints::oriented(update.arguments[i], source->arguments[i], true));
      }
    }
  }
}

Term Instance::value_of(Term argument) const {
  const Term value = point_(argument);
  return is_constant(value) ? value : clauses::unnamed(number_of(value));
}

/// `values` holds a constant for each variable of the other's head, and a local variable itself.
/// Gives those constants too, so that the other's disequalities hold and its updates are ours.
bool Instance::choose_locals(const ConstrainedAtom& other, std::vector<Term>& values) const {
  const auto image = [&](Term argument) { return image_of(argument, values); };
  const Updates updates = instantiated(other.updates, image);
  clauses::Clause general;
  const auto add_disequality = [&](const Literal&, const Literal& open) {
    general.body.push_back({{Role::Differ}, {open.left, open.right}});
    return true;
  };
  if (!constraints::instantiate(other.disequalities, image, add_disequality)) {
    return false;
  }
  if (other.locals == 0) {
    return updates == values_.updates;
  }
  if (!may_become_each(updates, values_.updates)) {
    return false;
  }
  std::ranges::move(literals_of(updates), std::back_inserter(general.body));
  // A pattern has its own numbers for the variables, so they are named after their old ones.
  for (std::size_t number = 0; number < values.size(); ++number) {
    general.names.push_back(symbol_of(numbered(number)));
  }
  clauses::StepCounter steps([this] { context_.check_time(); });
  const clauses::Pattern pattern = pattern_of(general, steps);
  const clauses::Subject subject({.body = literals_of(values_.updates)});
  clauses::Matcher matcher(steps);
  if (!matcher.matches(pattern, subject, {})) {
    return false;
  }
  for (std::size_t i = 0; i < pattern.clause.names.size(); ++i) {
    values[number_of(as_variable(pattern.clause.names[i]))] = matcher.values()[i];
  }
  return true;
}

std::optional<Cube> Instance::shared_with(const ConstrainedAtom& other) const {
  if (other.updates.size() < values_.updates.size() ||
      other.updates.empty() != values_.updates.empty()) {
    return std::nullopt;
  }
  // Each of the other's variables becomes the first of our terms that it meets. The cube says that
  // this equals the later ones.
  std::vector<Term> terms(other.variables());
  Cube cube = coincidences_;
  const auto meet = [&](Term theirs, Term own) {
    if (const Term term = image_of(theirs, terms); term == Term{}) {
      terms[number_of(theirs)] = own;
    } else if (term != own) {
      cube.push_back(constraints::oriented(term, own, true));
      return point_(term) == point_(own);
    }
    return true;
  };
  if (!std::ranges::equal(other.arguments, atom_.arguments, meet)) {
    return std::nullopt;
  }
  std::vector<Term> values(terms.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = i < other.head_variables ? value_of(terms[i]) : numbered(i);
  }
  if (!choose_locals(other, values)) {
    return std::nullopt;
  }
  for (const Update& update : other.updates) {
    const Update& source =
        *sources_[place_of(update, [&](Term argument) { return image_of(argument, values); })];
    for (std::size_t i = 0; i < update.arguments.size(); ++i) {
      meet(update.arguments[i], source.arguments[i]);
    }
  }
  constraints::instantiate(
      other.disequalities, [&](Term variable) { return image_of(variable, terms); },
      [&](const Literal&, const Literal& replaced) {
        cube.push_back(replaced);
        return true;
      });
  constraints::sort_literals(cube);
  return cube;
}

}  // namespace udl::fixpoint
