#include "kernel/src/node_table.hpp"

#include <algorithm>
#include <memory>
#include <string>

#include "udl/kernel/error.hpp"

namespace udl {

NodeTable::NodeTable() : index_(0, ByShape{this}, ByShape{this}) {
  make(Kind::And, {}, {});  // truth
  make(Kind::Or, {}, {});   // falsity
}

Term NodeTable::make(Kind kind, Symbol predicate, std::span<const Term> children) {
  Node node{.kind = kind, .predicate = predicate, .children = children};
  if (const auto known = index_.find(node); known != index_.end()) {
    return *known;
  }
  for (const Term child : children) {
    if (is_variable(child)) {
      node.variables |= variable_bit(child);
    } else if (!is_constant(child)) {
      node.variables |= (*this)[child].variables;
      node.depth = std::max(node.depth, (*this)[child].depth);
    }
  }
  if (++node.depth > max_term_depth) {
    throw LimitReached(Limit::Nesting, "a formula would be nested more than " +
                                           std::to_string(max_term_depth) + " levels deep");
  }
  if (nodes_.size() >= detail::variable_tag) {
    throw LimitReached(Limit::Size, "a store holds at most 2^30 terms");
  }
  if (!children.empty()) {
    auto* const copy = static_cast<Term*>(children_.allocate(children.size_bytes(), alignof(Term)));
    std::uninitialized_copy(children.begin(), children.end(), copy);
    node.children = {copy, children.size()};
  }
  const Term term{static_cast<std::uint32_t>(nodes_.size())};
  nodes_.push_back(node);
  index_.insert(term);
  return term;
}

std::size_t NodeTable::hash(const Node& node) {
  auto seed = static_cast<std::size_t>(node.predicate) << 8U | static_cast<std::size_t>(node.kind);
  boost::hash_range(seed, node.children.begin(), node.children.end());
  return seed;
}

bool NodeTable::same(const Node& left, const Node& right) {
  return left.kind == right.kind && left.predicate == right.predicate &&
         std::ranges::equal(left.children, right.children);
}

}  // namespace udl
