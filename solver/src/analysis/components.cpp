#include "solver/src/analysis/components.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace udl {
namespace {

class Tarjan {
 public:
  explicit Tarjan(const Graph& graph)
      : graph_(graph), number_(graph.size(), none), lowest_(graph.size()) {
    result_.component_of.assign(graph.size(), none);
  }

  Components run() && {
    for (std::size_t root = 0; root < graph_.size(); ++root) {
      if (number_[root] == none) {
        enter(root);
      }
      while (!path_.empty()) {
        advance();
      }
    }
    return std::move(result_);
  }

 private:
  static constexpr std::size_t none = SIZE_MAX;
  struct Frame {
    std::size_t node;
    std::size_t next_edge;
  };

  void enter(std::size_t node) {
    number_[node] = lowest_[node] = entered_++;
    open_.push_back(node);
    path_.push_back({node, 0});
  }

  void advance() {
    auto& [node, next_edge] = path_.back();
    if (next_edge == graph_[node].size()) {
      leave(node);
      return;
    }
    const std::size_t target = graph_[node][next_edge];
    if (number_[target] == none) {
      enter(target);  // and this edge comes up again once the target is done
      return;
    }
    if (result_.component_of[target] == none) {
      lowest_[node] = std::min(lowest_[node], lowest_[target]);
    }
    ++next_edge;
  }

  void leave(std::size_t node) {
    path_.pop_back();
    if (lowest_[node] != number_[node]) {
      return;
    }
    std::vector<std::size_t> members;
    while (result_.component_of[node] == none) {
      members.push_back(open_.back());
      result_.component_of[open_.back()] = result_.members.size();
      open_.pop_back();
    }
    std::ranges::sort(members);
    result_.members.push_back(std::move(members));
  }

  const Graph& graph_;
  std::vector<std::size_t> number_;
  std::vector<std::size_t> lowest_;
  std::size_t entered_ = 0;
  std::vector<std::size_t> open_;
  std::vector<Frame> path_;
  Components result_;
};

}  // namespace

Components strongly_connected_components(const Graph& graph) { return Tarjan(graph).run(); }

}  // namespace udl
