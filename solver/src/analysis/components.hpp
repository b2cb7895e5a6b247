#pragma once

#include <cstddef>
#include <vector>

namespace udl {

/// For each node, the nodes that it depends on.
using Graph = std::vector<std::vector<std::size_t>>;

struct Components {
  /// The strongly connected components, each after all that it depends on.
  std::vector<std::vector<std::size_t>> members;
  /// For each node, its index in `members`.
  std::vector<std::size_t> component_of;
};

/// Tarjan's algorithm, with its own stack so that a long chain cannot overflow the real one.
Components strongly_connected_components(const Graph& graph);

}  // namespace udl
