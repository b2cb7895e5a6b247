// Reduced ordered decision diagrams with runs of cells on their edges: the interval decision
// diagrams of Strehl and Thiele. Equal functions are the same node.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory_resource>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "solver/src/constraints/cells.hpp"

namespace udl::constraints {

enum class Node : std::uint32_t { False, True };

/// What a node tests. Its children have greater levels.
using Level = std::uint32_t;
inline constexpr Level terminal_level = std::numeric_limits<Level>::max();

/// For the cells from the end of the edge before. The last one ends at `end_of_cells`.
struct Edge {
  Cell end = end_of_cells;
  Node child = Node::False;

  friend bool operator==(const Edge&, const Edge&) = default;
};

/// All the edges of a node that lead to one child.
struct Branch {
  Cells cells{};
  Node child = Node::False;
};

/// Where two nodes lead on a run of cells.
struct EdgePair {
  Run run;
  Node left;
  Node right;
};

class Diagram {
 public:
  explicit Diagram(const Context& context);

  [[nodiscard]] Level level(Node node) const { return nodes_[index(node)].level; }
  /// They stay valid.
  [[nodiscard]] std::span<const Edge> edges(Node node) const { return nodes_[index(node)].edges(); }
  /// Those that do not lead to False, by their first cells.
  [[nodiscard]] std::vector<Branch> branches(Node node) const;
  /// For a level that neither node is above.
  [[nodiscard]] std::vector<EdgePair> edge_pairs(Level level, Node left, Node right) const;

  Node make(Level level, std::span<const Edge> edges);
  /// Leads to `then` on the cells, and to False elsewhere.
  Node test(Level level, const Cells& cells, Node then = Node::True);

  Node both(Node left, Node right) { return apply(Operation::Both, left, right); }
  Node either(Node left, Node right) { return apply(Operation::Either, left, right); }
  Node without(Node left, Node right) { return apply(Operation::Without, left, right); }
  Node all(std::vector<Node> nodes) { return fold(Operation::Both, std::move(nodes)); }
  Node any(std::vector<Node> nodes) { return fold(Operation::Either, std::move(nodes)); }
  /// True where some value at the node's own level makes it so.
  Node any_child(Node node);

  // These two make no nodes.
  bool meets(Node left, Node right) { return !is_empty(Operation::Both, left, right); }
  bool implies(Node left, Node right) { return is_empty(Operation::Without, left, right); }

 private:
  enum class Operation : std::uint8_t { Both, Either, Without };

  struct Shape {
    const Edge* first = nullptr;
    std::uint32_t count = 0;
    Level level = terminal_level;

    [[nodiscard]] std::span<const Edge> edges() const { return {first, count}; }
    bool operator==(const Shape& other) const;
  };
  struct ShapeHash {
    std::size_t operator()(const Shape& shape) const;
  };
  /// An entry of the cache, which forgets one on a collision.
  struct Computed {
    Node left = Node::False;
    Node right = Node::False;
    Node result = Node::False;
    Operation operation = Operation::Both;
    /// If so, `result` tells only whether the true one is False.
    bool is_partial = false;
  };

  static std::size_t index(Node node) { return static_cast<std::size_t>(node); }
  static std::optional<Node> at_once(Operation operation, Node left, Node right);
  template <class Visit>
  bool each_pair(Operation operation, Node left, Node right, const Visit& visit) const;
  Node apply(Operation operation, Node left, Node right);
  bool is_empty(Operation operation, Node left, Node right);
  Node fold(Operation operation, std::vector<Node> nodes);
  Computed& entry_for(Operation operation, Node left, Node right);
  void push_edge(std::size_t first, Edge edge);
  /// The node with the edges that were pushed from `first` on.
  Node pop_node(Level level, std::size_t first);

  const Context& context_;
  std::vector<Shape> nodes_;
  boost::unordered_flat_map<Shape, Node, ShapeHash> by_shape_;
  std::pmr::monotonic_buffer_resource edge_memory_;
  std::vector<Computed> computed_;
  /// The edges of the nodes that are being made.
  std::vector<Edge> pending_;
  std::size_t bytes_ = 0;
};

}  // namespace udl::constraints
