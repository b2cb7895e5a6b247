#include "solver/src/fixpoint/relation.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "solver/src/constraints/search.hpp"
#include "solver/src/fixpoint/instance.hpp"

namespace udl::fixpoint {
namespace {

/// In the last column of the index, for updates without constants.
constexpr Term no_constant = clauses::unnamed(0);

/// Only the named ones.
std::vector<Term> constants_in(const Updates& updates) {
  std::vector<Term> constants;
  for (const Update& update : updates) {
    std::copy_if(
        update.arguments.begin(), update.arguments.end(), std::back_inserter(constants),
        [](Term argument) { return is_constant(argument) && argument < clauses::unnamed(0); });
  }
  std::sort(constants.begin(), constants.end());
  constants.erase(std::unique(constants.begin(), constants.end()), constants.end());
  return constants;
}

}  // namespace

bool Relation::can_stand_in(std::size_t place, const ConstrainedAtom& atom) const {
  const ConstrainedAtom& other = atoms()[place];
  return &other != &atom && !dropped_[place] && (other.unbounded || !atom.unbounded);
}

std::optional<Cube> Relation::general_cover(const ConstrainedAtom& atom,
                                            const Instance& instance) const {
  if (general_.empty()) {
    return std::nullopt;
  }
  std::vector<Term> query = instance.values().arguments;
  query.push_back(no_constant);
  std::vector<Term> constants = constants_in(instance.values().updates);
  constants.push_back(no_constant);
  for (const Term constant : constants) {
    query.back() = constant;
    const auto matches = general_index_.matching(query, constraints::Unknown::UnnamedConstant);
    for (auto row = matches.from(0); row; row = matches.from(*row + 1)) {
      if (!can_stand_in(general_[*row], atom)) {
        continue;
      }
      if (auto cube = instance.shared_with(atoms()[general_[*row]])) {
        return cube;
      }
    }
  }
  return std::nullopt;
}

bool Relation::has_ground(const ConstrainedAtom& atom, ConstrainedAtom values) const {
  for (const bool unbounded : {false, true}) {
    values.unbounded = unbounded;
    const auto place = set_.find(values);
    if (place && atoms()[*place].is_ground() && can_stand_in(*place, atom)) {
      return true;
    }
  }
  return false;
}

bool Relation::is_redundant(const Context& context, const ConstrainedAtom& atom) const {
  const Cubes inconsistent = conflicts(context, atom.updates);
  std::deque<Cube> answered;
  const auto obstacle_at = [&](const constraints::Point& point) -> const Cube* {
    for (const Cube& conflict : inconsistent) {
      if (point.satisfies(conflict)) {
        return &conflict;
      }
    }
    const Instance instance(context, atom, point);
    if (auto cube = general_cover(atom, instance)) {
      return &answered.emplace_back(std::move(*cube));
    }
    if (!has_ground(atom, instance.values())) {
      return nullptr;
    }
    Cube& values = answered.emplace_back();
    for (std::size_t i = 0; i < atom.variables(); ++i) {
      values.push_back({numbered(i), point(numbered(i)), true});
    }
    return &values;
  };
  SolvedForm form;
  return !form.assume(atom.disequalities) || !escape(context, form, obstacle_at);
}

void Relation::add(const Context& context, ConstrainedAtom atom) {
  context.tick();
  if ((atom.is_ground() && is_ground()) || !(set_.find(atom) || is_redundant(context, atom))) {
    append(std::move(atom));
    set_.check_limits(context);
  }
}

void Relation::append(ConstrainedAtom atom) {
  if (!set_.insert(std::move(atom))) {
    return;
  }
  const ConstrainedAtom& added = atoms().back();
  index_.add(added.arguments);
  dropped_.push_back(false);
  has_updates_ = has_updates_ || !added.updates.empty();
  if (added.unbounded && !unbounded_) {
    unbounded_ = atoms().size() - 1;
  }
  if (!added.is_ground()) {
    index_general(added);
  }
}

void Relation::index_general(const ConstrainedAtom& atom) {
  const std::vector<Term> constants = constants_in(atom.updates);
  const auto rarest = std::min_element(constants.begin(), constants.end(), [&](Term a, Term b) {
    return general_index_.count(arity_, a) < general_index_.count(arity_, b);
  });
  std::vector<Term> row = atom.arguments;
  row.push_back(constants.empty() ? no_constant : *rarest);
  general_index_.add(row);
  general_.push_back(atoms().size() - 1);
}

void Relation::drop_redundant(const Context& context) {
  if (is_ground() || atoms().size() < 2) {
    return;
  }
  // Where atoms cover each other, the more general ones stay.
  std::vector<std::size_t> places(atoms().size());
  std::iota(places.begin(), places.end(), 0);
  std::stable_sort(places.begin(), places.end(), [&](std::size_t a, std::size_t b) {
    return atoms()[a].variables() < atoms()[b].variables();
  });
  for (const std::size_t place : places) {
    dropped_[place] = is_redundant(context, atoms()[place]);
  }
  if (std::find(dropped_.begin(), dropped_.end(), true) == dropped_.end()) {
    return;
  }
  Relation needed(arity_);
  ConstrainedAtoms all = std::move(set_).take();
  for (std::size_t place = 0; place < all.size(); ++place) {
    if (!dropped_[place]) {
      needed.append(std::move(all[place]));
    }
  }
  *this = std::move(needed);
}

}  // namespace udl::fixpoint
