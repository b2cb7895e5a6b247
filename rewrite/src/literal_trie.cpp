// What all conjunctions below a node share comes first on their path. In a plain trie, the 2^n
// disjuncts of `(p1 ; q1), ..., (pn ; qn)` would each wander through every subset of their p's.
#include "rewrite/src/literal_trie.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/rewriter.hpp"

namespace udl::rewrite {

LiteralTrie::LiteralTrie(const Store& store, std::span<const Term> conjunctions) : nodes_(1) {
  boost::unordered_flat_map<Term, Index> numbers;
  std::vector<Rest> rests;
  for (const Term conjunction : conjunctions) {
    std::vector<Index>& own = conjunctions_.emplace_back();
    for (const Term literal : store.conjuncts(conjunction)) {
      const auto [place, is_new] = numbers.try_emplace(literal, static_cast<Index>(numbers.size()));
      if (is_new) {
        const Term atomic = unsigned_part(store, literal);
        const auto leaves = store.children(atomic);
        literals_.push_back({literal, store.kind(atomic) == Kind::Atom
                                          ? is_ground(store, atomic)
                                          : atomic == literal && is_constant(leaves[1])});
        widest_ = std::max(widest_, std::ssize(leaves));
      }
      own.push_back(place->second);
    }
    rests.push_back({static_cast<Index>(rests.size()), {own.rbegin(), own.rend()}});
  }
  std::vector<Index> counts(literals_.size());
  for (std::vector<Branch> pending{{0, rests}}; !pending.empty();) {
    const Branch branch = pending.back();
    pending.pop_back();
    fork({lay_common_literals(branch, counts), branch.rests}, pending);
  }
}

LiteralTrie::Index LiteralTrie::add_node(Index literal) {
  nodes_.push_back({.literal = literal});
  return static_cast<Index>(nodes_.size() - 1);
}

/// Returns the end of the path. `counts` is all zeros, before and after.
LiteralTrie::Index LiteralTrie::lay_common_literals(Branch branch, std::vector<Index>& counts) {
  const std::vector<Index> candidates = branch.rests.front().literals;
  for (const Index literal : candidates) {
    counts[literal] = 1;
  }
  for (const Rest& rest : branch.rests.subspan(1)) {
    for (const Index literal : rest.literals) {
      counts[literal] += counts[literal] > 0 ? 1U : 0U;
    }
  }
  const auto is_common = [&](Index literal) { return counts[literal] == branch.rests.size(); };
  for (Rest& rest : branch.rests) {
    std::erase_if(rest.literals, is_common);
  }
  Index at = branch.node;
  for (const Index literal : candidates) {
    if (is_common(literal)) {
      const Index child = add_node(literal);
      nodes_[at].first_child = child;
      nodes_[at].first_ground_child = literals_[literal].ground ? child : child + 1;
      nodes_[at].end_of_children = child + 1;
      at = child;
    }
    counts[literal] = 0;
  }
  return at;
}

/// Makes one child for each literal that comes next in some conjunction.
void LiteralTrie::fork(Branch branch, std::vector<Branch>& pending) {
  std::span<Rest> rests = branch.rests;
  const auto ended =
      std::ranges::find_if(rests, [](const Rest& at) { return at.literals.empty(); });
  if (ended != rests.end()) {
    nodes_[branch.node].conjunction = ended->conjunction;
    std::swap(*ended, rests.front());
    rests = rests.subspan(1);
  }
  const auto next = [&](const Rest& rest) {
    return std::pair(literals_[rest.literals.back()].ground, rest.literals.back());
  };
  if (!std::ranges::is_sorted(rests, {}, next)) {
    std::ranges::sort(rests, {}, next);
  }
  const auto first_child = static_cast<Index>(nodes_.size());
  Index first_ground_child = first_child;
  while (!rests.empty()) {
    const auto [ground, literal] = next(rests.front());
    std::size_t length = 0;
    for (; length < rests.size() && rests[length].literals.back() == literal; ++length) {
      rests[length].literals.pop_back();
    }
    pending.push_back({add_node(literal), rests.first(length)});
    first_ground_child += ground ? 0U : 1U;
    rests = rests.subspan(length);
  }
  Node& node = nodes_[branch.node];
  node.first_child = first_child;
  node.first_ground_child = first_ground_child;
  node.end_of_children = static_cast<Index>(nodes_.size());
}

std::optional<std::size_t> LiteralTrie::find(std::size_t index, const Query& query) {
  const std::vector<Index>& own = conjunctions_[index];
  ++queries_;
  for (const Index literal : own) {
    literals_[literal].query = queries_;
    literals_[literal].implied = true;
  }
  const Query* const asking = query.implies ? &query : nullptr;
  for (to_visit_ = {0}; !to_visit_.empty();) {
    const Node& node = nodes_[to_visit_.back()];
    to_visit_.pop_back();
    if (node.conjunction && query.accepts(*node.conjunction)) {
      return node.conjunction;
    }
    follow(node.first_child, node.first_ground_child, own, asking);
    follow(node.first_ground_child, node.end_of_children, own,
           query.may_imply_ground ? asking : nullptr);
  }
  return std::nullopt;
}

void LiteralTrie::follow(Index first, Index end, std::span<const Index> own, const Query* asking) {
  const auto children = std::span(nodes_).subspan(first, end - first);
  if (asking == nullptr && children.size() > 4 * own.size()) {
    for (const Index literal : own) {
      const auto child = std::ranges::lower_bound(children, literal, {}, &Node::literal);
      if (child != children.end() && child->literal == literal) {
        to_visit_.push_back(first + static_cast<Index>(child - children.begin()));
      }
    }
    return;
  }
  for (Index child = first; child < end; ++child) {
    Literal& literal = literals_[nodes_[child].literal];
    if (literal.query != queries_ && asking != nullptr) {
      literal.query = queries_;
      literal.implied = asking->implies(literal.term);
    }
    if (literal.query == queries_ && literal.implied) {
      to_visit_.push_back(child);
    }
  }
}

}  // namespace udl::rewrite
