#include "solver/src/constraints/sets/diagram.hpp"

#include <algorithm>
#include <memory>

#include "solver/src/constraints/cube.hpp"

namespace udl::constraints {
namespace {

constexpr std::size_t first_cache_size = 256;
/// A node, with its share of the two tables.
constexpr std::size_t bytes_per_node = 96;
/// How much of a diagram counts as one literal towards the size limit.
constexpr std::size_t bytes_per_literal = 400;

/// The edge that takes in `cell`, which is not before `edge`.
const Edge* edge_at(const Edge* edge, const Edge* last, Cell cell) {
  if (cell < edge->end) {
    return edge;
  }
  return cell < edge[1].end ? edge + 1 : std::ranges::upper_bound(edge, last, cell, {}, &Edge::end);
}

}  // namespace

bool Diagram::Shape::operator==(const Shape& other) const {
  return level == other.level && std::ranges::equal(edges(), other.edges());
}

std::size_t Diagram::ShapeHash::operator()(const Shape& shape) const {
  std::size_t hash = shape.level;
  for (const Edge edge : shape.edges()) {
    hash = mix(hash, std::uint64_t{edge.end} << 32U | index(edge.child));
  }
  return hash;
}

Diagram::Diagram(const Context& context)
    : context_(context), nodes_(2), computed_(first_cache_size) {}

std::vector<Branch> Diagram::branches(Node node) const {
  std::vector<Branch> found;
  boost::unordered_flat_map<Node, std::size_t> places;
  Cell begin = 0;
  for (const auto [end, child] : edges(node)) {
    if (child != Node::False) {
      const auto [entry, is_new] = places.try_emplace(child, found.size());
      if (is_new) {
        found.push_back({.child = child});
      }
      found[entry->second].cells.push_back({begin, end});
    }
    begin = end;
  }
  return found;
}

std::vector<EdgePair> Diagram::edge_pairs(Level level, Node left, Node right) const {
  const Edge whole_left{.child = left};
  const Edge whole_right{.child = right};
  const Edge* first = this->level(left) == level ? edges(left).data() : &whole_left;
  const Edge* second = this->level(right) == level ? edges(right).data() : &whole_right;
  std::vector<EdgePair> pairs;
  for (Cell begin = 0; begin != end_of_cells; begin = pairs.back().run.end) {
    first += first->end == begin ? 1 : 0;
    second += second->end == begin ? 1 : 0;
    pairs.push_back({{begin, std::min(first->end, second->end)}, first->child, second->child});
  }
  return pairs;
}

void Diagram::push_edge(std::size_t first, Edge edge) {
  if (pending_.size() > first && pending_.back().child == edge.child) {
    pending_.back().end = edge.end;
  } else {
    pending_.push_back(edge);
  }
}

Node Diagram::pop_node(Level level, std::size_t first) {
  Shape shape{&pending_[first], static_cast<std::uint32_t>(pending_.size() - first), level};
  Node node = shape.first->child;
  if (shape.count == 1) {
    pending_.pop_back();
    return node;
  }
  if (const auto known = by_shape_.find(shape); known != by_shape_.end()) {
    node = known->second;
  } else {
    const std::size_t size = shape.edges().size_bytes();
    context_.check_size((bytes_ += size + bytes_per_node) / bytes_per_literal);
    auto* const copy = static_cast<Edge*>(edge_memory_.allocate(size, alignof(Edge)));
    std::uninitialized_copy_n(shape.first, shape.count, copy);
    shape.first = copy;
    node = Node{static_cast<std::uint32_t>(nodes_.size())};
    nodes_.push_back(shape);
    by_shape_.emplace(shape, node);
    if (nodes_.size() > computed_.size()) {
      for (const Computed& old :
           std::exchange(computed_, std::vector<Computed>(2 * computed_.size()))) {
        if (old.left != Node::False) {
          entry_for(old.operation, old.left, old.right) = old;
        }
      }
    }
  }
  pending_.resize(first);
  return node;
}

Node Diagram::make(Level level, std::span<const Edge> edges) {
  const std::size_t first = pending_.size();
  for (const Edge edge : edges) {
    push_edge(first, edge);
  }
  return pop_node(level, first);
}

Node Diagram::test(Level level, const Cells& cells, Node then) {
  const std::size_t first = pending_.size();
  for (const Run run : cells) {
    if (run.begin > 0) {
      push_edge(first, {run.begin, Node::False});
    }
    push_edge(first, {run.end, then});
  }
  if (!Partition::is_infinite(cells)) {
    push_edge(first, {end_of_cells, Node::False});
  }
  return pop_node(level, first);
}

std::optional<Node> Diagram::at_once(Operation operation, Node left, Node right) {
  if (operation == Operation::Without) {
    if (left == Node::False || right == Node::True || left == right) {
      return Node::False;
    }
    return right == Node::False ? std::optional(left) : std::nullopt;
  }
  const Node neutral = operation == Operation::Both ? Node::True : Node::False;
  const auto [least, greatest] = std::minmax({left, right});
  if (least == neutral || left == right) {
    return greatest;
  }
  if (least > Node::True) {
    return std::nullopt;
  }
  return least;
}

/// Calls `visit(end, left child, right child)` in order, until it gives false. Where one child
/// settles the operation, the other node's edges are skipped.
template <class Visit>
bool Diagram::each_pair(Operation operation, Node left, Node right, const Visit& visit) const {
  const Edge whole_left{.child = left};
  const Edge whole_right{.child = right};
  const auto firsts = level(left) <= level(right) ? edges(left) : std::span(&whole_left, 1);
  const auto seconds = level(right) <= level(left) ? edges(right) : std::span(&whole_right, 1);
  const Node settles_left = operation == Operation::Either ? Node::True : Node::False;
  const Node settles_right = operation == Operation::Both ? Node::False : Node::True;
  const Edge* first = firsts.data();
  const Edge* second = seconds.data();
  while (true) {
    Cell end = std::min(first->end, second->end);
    end = first->child == settles_left ? first->end : end;
    end = second->child == settles_right ? std::max(end, second->end) : end;
    if (!visit(end, first->child, second->child)) {
      return false;
    }
    if (end == end_of_cells) {
      return true;
    }
    first = edge_at(first, &firsts.back(), end);
    second = edge_at(second, &seconds.back(), end);
  }
}

Diagram::Computed& Diagram::entry_for(Operation operation, Node left, Node right) {
  const std::size_t hash = mix(static_cast<std::size_t>(operation) << 30U,
                               std::uint64_t{index(left)} << 32U | index(right));
  return computed_[hash & (computed_.size() - 1)];
}

Node Diagram::apply(Operation operation, Node left, Node right) {
  if (const auto result = at_once(operation, left, right)) {
    return *result;
  }
  if (const Computed& known = entry_for(operation, left, right);
      known.left == left && known.right == right && known.operation == operation &&
      !known.is_partial) {
    return known.result;
  }
  context_.tick();
  const std::size_t first = pending_.size();
  each_pair(operation, left, right, [&](Cell end, Node one, Node other) {
    push_edge(first, {end, apply(operation, one, other)});
    return true;
  });
  const Node result = pop_node(std::min(level(left), level(right)), first);
  entry_for(operation, left, right) = {left, right, result, operation, false};
  return result;
}

bool Diagram::is_empty(Operation operation, Node left, Node right) {
  if (const auto result = at_once(operation, left, right)) {
    return result == Node::False;
  }
  if (const Computed& known = entry_for(operation, left, right);
      known.left == left && known.right == right && known.operation == operation) {
    return known.result == Node::False;
  }
  context_.tick();
  const bool empty = each_pair(operation, left, right, [&](Cell, Node one, Node other) {
    return is_empty(operation, one, other);
  });
  entry_for(operation, left, right) = {left, right, empty ? Node::False : Node::True, operation,
                                       !empty};
  return empty;
}

/// In rounds of pairs, so that a large result is not copied once for each operand.
Node Diagram::fold(Operation operation, std::vector<Node> nodes) {
  if (nodes.empty()) {
    return operation == Operation::Both ? Node::True : Node::False;
  }
  for (std::size_t step = 1; step < nodes.size(); step *= 2) {
    for (std::size_t at = 0; at + step < nodes.size(); at += 2 * step) {
      nodes[at] = apply(operation, nodes[at], nodes[at + step]);
    }
  }
  return nodes.front();
}

Node Diagram::any_child(Node node) {
  std::vector<Node> children;
  for (const Branch& branch : branches(node)) {
    children.push_back(branch.child);
  }
  return any(std::move(children));
}

}  // namespace udl::constraints
