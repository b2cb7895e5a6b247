#include "solver/src/constraints/sets/paths.hpp"

#include <cstddef>
#include <unordered_map>
#include <utility>
#include <vector>

#include "solver/src/constraints/satisfy.hpp"

namespace udl::constraints {
namespace {

class PathLister {
 public:
  PathLister(Encoding& encoding, bool with_sets)
      : encoding_(encoding),
        diagram_(encoding.diagram()),
        store_(encoding.store()),
        with_sets_(with_sets) {}

  Term list(Node node, Node given) && {
    may_be_unsolvable_ = given != Node::True || encoding_.has_links();
    walk(restricted(node, given), given);
    return store_.disjunction(disjuncts_);
  }

 private:
  struct Step {
    std::vector<Term> literals;
    Node child;
    /// The node that tests for the branch, if paths have to be checked.
    Node test;
  };

  /// Coudert and Madre's restrict: a node that agrees with `node` where `given` holds, and does not
  /// test what `given` settles.
  Node restricted(Node node, Node given) {
    const Level level = diagram_.level(node);
    if (given == Node::True || level == terminal_level) {
      return node;
    }
    if (const auto known = restricted_.find({node, given}); known != restricted_.end()) {
      return known->second;
    }
    Node result = Node::False;
    if (diagram_.level(given) < level) {
      result = restricted(node, diagram_.any_child(given));
    } else {
      // The cells that `given` rules out go with the next edge, or with the last.
      std::vector<Edge> edges;
      for (const auto& [run, child, given_child] : diagram_.edge_pairs(level, node, given)) {
        if (given_child != Node::False) {
          edges.push_back({run.end, restricted(child, given_child)});
        }
      }
      edges.back().end = end_of_cells;
      result = diagram_.make(level, edges);
    }
    return restricted_[{node, given}] = result;
  }

  /// `region` is where the path so far and `given` hold.
  void walk(Node node, Node region) {
    encoding_.context().tick();
    if (node == Node::False ||
        (may_be_unsolvable_ && !encoding_.has_solution(diagram_.both(node, region)))) {
      return;
    }
    if (node == Node::True) {
      add_path();
      return;
    }
    const std::size_t length = path_.size();
    for (const Step& step : steps_from(node)) {
      path_.insert(path_.end(), step.literals.begin(), step.literals.end());
      walk(step.child, diagram_.both(region, step.test));
      path_.resize(length);
    }
  }

  void add_path() {
    const Term path = store_.conjunction(path_);
    // Without sets a step may be one value of its branch, and the links may rule that value out.
    if (with_sets_ || !encoding_.has_links() ||
        satisfy(store_, encoding_.context(), path, store_.free_variables(path))) {
      encoding_.context().check_size(size_ += path_.size());
      disjuncts_.push_back(path);
    }
  }

  const std::vector<Step>& steps_from(Node node) {
    const auto [entry, is_new] = steps_.try_emplace(node);
    if (!is_new) {
      return entry->second;
    }
    const Level level = diagram_.level(node);
    const std::vector<Branch> branches = diagram_.branches(node);
    // Two negated literals would overlap outside the domain.
    const Branch* negated = nullptr;
    std::ptrdiff_t most_saved = 0;
    for (const Branch& branch : branches) {
      if (const auto saved = encoding_.saved_by_negating(level, branch.cells); saved > most_saved) {
        most_saved = saved;
        negated = &branch;
      }
    }
    for (const Branch& branch : branches) {
      const Node test = may_be_unsolvable_ ? diagram_.test(level, branch.cells) : Node::True;
      if (with_sets_) {
        const Term literal = encoding_.literal(level, branch.cells, &branch == negated);
        entry->second.push_back({{literal}, branch.child, test});
      } else {
        for (const Term way : store_.disjuncts(encoding_.comparisons(level, branch.cells))) {
          entry->second.push_back({store_.conjuncts(way), branch.child, test});
        }
      }
    }
    return entry->second;
  }

  Encoding& encoding_;
  Diagram& diagram_;
  Store& store_;
  bool with_sets_;
  bool may_be_unsolvable_ = false;
  boost::unordered_flat_map<std::pair<Node, Node>, Node> restricted_;
  std::unordered_map<Node, std::vector<Step>> steps_;
  std::vector<Term> path_;
  std::vector<Term> disjuncts_;
  std::size_t size_ = 0;
};

}  // namespace

Term disjunction_of_paths(Encoding& encoding, Node node, Node given, bool with_sets) {
  return given == Node::False ? falsity : PathLister(encoding, with_sets).list(node, given);
}

}  // namespace udl::constraints
