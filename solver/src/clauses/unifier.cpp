#include "solver/src/clauses/unifier.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace udl::clauses {

void Unifier::add_variables(std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    parents_.push_back(numbered(parents_.size()));
  }
}

// Each variable on the way skips its parent, so that a long chain of equalities stays cheap.
Term Unifier::find(Term argument) {
  while (is_variable(argument) && parents_[number_of(argument)] != argument) {
    Term& parent = parents_[number_of(argument)];
    argument = parent = image_of(parent, {parents_.data(), size()});
  }
  return argument;
}

bool Unifier::unify(Term left, Term right) {
  const auto [low, high] = std::minmax({find(left), find(right)});
  if (is_constant(low)) {
    return low == high;
  }
  if (is_variable(high)) {
    parents_[number_of(high)] = low;
  } else {
    parents_[number_of(low)] = high;
  }
  return true;
}

bool Unifier::unify_head(const Arguments& arguments, const Clause& other) {
  const std::size_t count = size();
  add_variables(other.names.size());
  return std::equal(arguments.begin(), arguments.end(), other.head.begin(),
                    [&](Term own, Term theirs) { return unify(own, shifted(theirs, count)); });
}

std::optional<Clause> Unifier::apply(const Store& store, Clause clause) const {
  const auto is_blank = [&](Symbol name) { return store.text(name).starts_with('_'); };
  std::vector<Term> roots(parents_.begin(), parents_.end());
  for (std::size_t variable = 0; variable < size(); ++variable) {
    const Term root = roots[variable] = image_of(roots[variable], roots);
    if (is_variable(root) && root != numbered(variable) &&
        is_blank(clause.names[number_of(root)])) {
      clause.names[number_of(root)] = clause.names[variable];
    }
  }
  substitute(clause, roots);
  return tidy(clause) ? std::optional(std::move(clause)) : std::nullopt;
}

bool heads_unify(const Store& store, const Clause& left, const Clause& right) {
  Unifier unifier;
  unifier.add_variables(left.names.size());
  if (!unifier.unify_head(left.head, right)) {
    return false;
  }
  Clause both = left;
  append_body(both, right);
  return unifier.apply(store, std::move(both)).has_value();
}

}  // namespace udl::clauses
