#include "solver/src/constraints/numbering.hpp"

#include <utility>

namespace udl::constraints {

Numbering::Scope::~Scope() {
  numbering_.bound_ -= shadowed_.size();
  for (; !shadowed_.empty(); shadowed_.pop_back()) {
    if (const auto& [variable, number] = shadowed_.back(); number) {
      numbering_.numbers_[variable] = *number;
    } else {
      numbering_.numbers_.erase(variable);
    }
  }
}

Term Numbering::Scope::bind(Term variable) {
  constexpr std::size_t first_bound = std::size_t{1} << 29U;
  const Term number = numbered(first_bound + numbering_.bound_);
  bind(variable, number);
  return number;
}

void Numbering::Scope::bind(Term variable, Term number) {
  ++numbering_.bound_;
  const auto [entry, is_new] = numbering_.numbers_.try_emplace(variable, number);
  shadowed_.emplace_back(
      variable, is_new ? std::nullopt : std::optional(std::exchange(entry->second, number)));
}

Numbering::Numbering(std::span<const Term> variables) {
  for (const Term variable : variables) {
    number(variable);
  }
}

Term Numbering::number(Term leaf) {
  if (is_constant(leaf)) {
    return leaf;
  }
  const auto [entry, is_new] = numbers_.try_emplace(leaf, numbered(variables_.size()));
  if (is_new) {
    variables_.push_back(leaf);
  }
  return entry->second;
}

std::vector<Term> Numbering::numbers(std::span<const Term> leaves) {
  std::vector<Term> result;
  result.reserve(leaves.size());
  for (const Term term : leaves) {
    result.push_back(number(term));
  }
  return result;
}

Updates Numbering::updates(const Store& store, std::span<const Term> terms) {
  Updates result;
  for (const Term term : terms) {
    result.push_back(
        {store.predicate(term), store.kind(term) == Kind::Insert, numbers(store.children(term))});
  }
  sort_updates(result);
  return result;
}

Term Numbering::leaf(Term numbered_or_constant) const {
  return is_constant(numbered_or_constant) ? numbered_or_constant
                                           : variables_[number_of(numbered_or_constant)];
}

Term Numbering::conjunction(Store& store, const Cube& cube) const {
  std::vector<Term> literals;
  literals.reserve(cube.size());
  for (const auto& [left, right, equal] : cube) {
    const Term equality = store.equal(leaf(left), leaf(right));
    literals.push_back(equal ? equality : store.negation(equality));
  }
  return store.conjunction(literals);
}

Term Numbering::disjunction(Store& store, const Cubes& cubes) const {
  std::vector<Term> disjuncts;
  disjuncts.reserve(cubes.size());
  for (const Cube& cube : cubes) {
    disjuncts.push_back(conjunction(store, cube));
  }
  return store.disjunction(disjuncts);
}

Term Numbering::update(Store& store, const Update& update) const {
  std::vector<Term> arguments;
  arguments.reserve(update.arguments.size());
  for (const Term argument : update.arguments) {
    arguments.push_back(leaf(argument));
  }
  return update.inserts ? store.insertion(update.predicate, arguments)
                        : store.deletion(update.predicate, arguments);
}

}  // namespace udl::constraints
