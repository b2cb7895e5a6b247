#include "solver/src/storage/sqlite/flow.hpp"

#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::sqlite {

Flow::Flow(const Store& store, std::vector<Rule> clauses, Negations negations)
    : store_(store), clauses_(std::move(clauses)), negations_(negations) {
  for (const Rule& rule : clauses_) {
    if (rule.head != truth) {
      intensional_.insert(store.predicate(rule.head));
    }
  }
  for (std::size_t clause = 0; clause < clauses_.size(); ++clause) {
    for (const Term part : parts_of(clauses_[clause])) {
      add(clause, part, false);
    }
  }
  for (const Use& use : found_) {
    uses_[root(node(use.clause, store.children(use.atom)[use.argument]))].push_back(use);
  }
}

std::span<const Flow::Use> Flow::uses(std::size_t clause, Term variable) const {
  const auto known = variables_.find({clause, variable});
  const auto found = known == variables_.end() ? uses_.end() : uses_.find(root(known->second));
  return found == uses_.end() ? std::span<const Use>() : found->second;
}

void Flow::add(std::size_t clause, Term part, bool negated) {
  if (is_leaf(part) || !visited_.emplace(clause, part, negated).second) {
    return;
  }
  const Kind kind = store_.kind(part);
  const std::span<const Term> children = store_.children(part);
  for (const Term child : children) {
    add(clause, child, negated != (kind == Kind::Not));
  }
  if (negated && negations_ == Negations::Skip) {
    return;
  }
  if (kind == Kind::Atom || kind == Kind::Delete) {
    add_atom(clause, part);
  } else if (kind == Kind::Equal && is_variable(children[1])) {
    connect(node(clause, children[0]), node(clause, children[1]));
  }
}

void Flow::add_atom(std::size_t clause, Term atom) {
  const Symbol predicate = store_.predicate(atom);
  const std::span<const Term> terms = store_.children(atom);
  for (std::size_t argument = 0; argument < terms.size(); ++argument) {
    if (!is_variable(terms[argument])) {
      continue;
    }
    if (intensional_.contains(predicate)) {
      const std::size_t own = node(clause, terms[argument]);
      connect(own, arguments_.try_emplace({predicate, argument}, own).first->second);
    } else {
      found_.push_back({atom, argument, clause});
    }
  }
}

std::size_t Flow::node(std::size_t clause, Term variable) {
  const auto [entry, is_new] = variables_.try_emplace({clause, variable}, parents_.size());
  if (is_new) {
    parents_.push_back(entry->second);
  }
  return entry->second;
}

void Flow::connect(std::size_t one, std::size_t other) {
  const std::size_t top = root(other);
  parents_[root(one)] = top;
}

std::size_t Flow::root(std::size_t node) const {
  while (parents_[node] != node) {
    node = parents_[node] = parents_[parents_[node]];
  }
  return node;
}

}  // namespace udl::sqlite
