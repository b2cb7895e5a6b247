#include "solver/src/constraints/solved_form.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <cstdint>
#include <utility>

namespace udl::constraints {

/// Union by size without path compression, so that each change can be taken back.
class SolvedForm::Classes {
 public:
  using Index = std::uint32_t;

  /// A variable. All but `variable`, `parent` and `active` matter only at the root of a class.
  struct Node {
    Term variable{};
    Index parent = 0;
    bool active = false;
    Index size = 1;
    Term value{};
    std::vector<Term> excluded{};
    /// Entries that are no longer roots without a constant are stale, and skipped.
    std::vector<Index> neighbours{};
  };

  [[nodiscard]] std::optional<Index> root_of(Term term) const {
    const auto found = is_variable(term) ? index_.find(term) : index_.end();
    if (found == index_.end()) {
      return std::nullopt;
    }
    return root(found->second);
  }

  [[nodiscard]] bool is_open_root(Index node) const {
    return nodes[node].parent == node && is_variable(nodes[node].value);
  }

  [[nodiscard]] std::optional<bool> are_equal(Term left, Term right) const {
    const auto a = root_of(left);
    const auto b = root_of(right);
    const Term x = a ? nodes[*a].value : left;
    const Term y = b ? nodes[*b].value : right;
    if (x == y || (is_constant(x) && is_constant(y))) {
      return x == y;
    }
    bool apart = false;
    if (is_constant(y)) {
      apart = a && apart_.contains(exclusion_key(*a, y));
    } else if (is_constant(x)) {
      apart = b && apart_.contains(exclusion_key(*b, x));
    } else {
      apart = a && b && apart_.contains(pair_key(*a, *b));
    }
    return apart ? std::optional(false) : std::nullopt;
  }

  /// Adds a literal that is still undecided, whose sides are the values of their classes.
  void add(const Literal& original, const Literal& literal) {
    assumed.push_back(original);
    first_change_.push_back(changes_.size());
    const Index left = enter(literal.left);
    if (is_constant(literal.right)) {
      literal.equal ? bind(left, literal.right) : exclude(left, literal.right);
    } else {
      const Index right = enter(literal.right);
      literal.equal ? merge(left, right) : separate(left, right);
    }
  }

  void retract_to(std::size_t count) {
    if (count >= assumed.size()) {
      return;
    }
    for (; changes_.size() > first_change_[count]; changes_.pop_back()) {
      revert(changes_.back());
    }
    assumed.resize(count);
    first_change_.resize(count);
  }

  std::vector<Node> nodes;
  /// The nodes that `assumed` mentions. The others are kept only for their memory.
  std::vector<Index> active;
  std::vector<Literal> assumed;

 private:
  struct Change {
    enum class What : std::uint8_t { Activated, Valued, Linked, Excluded, Separated } what;
    Index node;
    Term old_value{};
  };

  // A constant has its top bit set and an index has not, so the two kinds of key never clash.
  static std::uint64_t exclusion_key(Index node, Term constant) {
    return std::uint64_t{node} << 32U | static_cast<std::uint32_t>(constant);
  }
  static std::uint64_t pair_key(Index a, Index b) {
    return std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
  }

  [[nodiscard]] Index root(Index node) const {
    while (nodes[node].parent != node) {
      node = nodes[node].parent;
    }
    return node;
  }

  Index enter(Term variable) {
    const auto [entry, is_new] = index_.try_emplace(variable, static_cast<Index>(nodes.size()));
    const Index node = entry->second;
    if (is_new) {
      nodes.push_back({.variable = variable, .parent = node, .value = variable});
    }
    if (!std::exchange(nodes[node].active, true)) {
      active.push_back(node);
      changes_.push_back({Change::What::Activated, node});
    }
    return root(node);
  }

  void set_value(Index node, Term value) {
    changes_.push_back({Change::What::Valued, node, std::exchange(nodes[node].value, value)});
  }

  void exclude(Index node, Term constant) {
    if (apart_.insert(exclusion_key(node, constant)).second) {
      nodes[node].excluded.push_back(constant);
      changes_.push_back({Change::What::Excluded, node});
    }
  }

  void separate(Index a, Index b) {
    if (apart_.insert(pair_key(a, b)).second) {
      nodes[a].neighbours.push_back(b);
      nodes[b].neighbours.push_back(a);
      changes_.push_back({Change::What::Separated, a});
    }
  }

  void bind(Index node, Term constant) {
    set_value(node, constant);
    for (const Index neighbour : nodes[node].neighbours) {
      if (is_open_root(neighbour)) {
        exclude(neighbour, constant);
      }
    }
  }

  void merge(Index small, Index large) {
    const auto weight = [&](Index node) { return nodes[node].size + nodes[node].excluded.size(); };
    if (weight(small) > weight(large)) {
      std::swap(small, large);
    }
    nodes[small].parent = large;
    nodes[large].size += nodes[small].size;
    changes_.push_back({Change::What::Linked, small});
    set_value(large, std::min(nodes[small].value, nodes[large].value));
    for (const Term constant : nodes[small].excluded) {
      exclude(large, constant);
    }
    for (const Index neighbour : nodes[small].neighbours) {
      if (is_open_root(neighbour)) {
        separate(large, neighbour);
      }
    }
  }

  void revert(const Change& change) {
    Node& node = nodes[change.node];
    switch (change.what) {
      case Change::What::Activated:
        node.active = false;
        active.pop_back();
        break;
      case Change::What::Valued:
        node.value = change.old_value;
        break;
      case Change::What::Linked:
        nodes[node.parent].size -= node.size;
        node.parent = change.node;
        break;
      case Change::What::Excluded:
        apart_.erase(exclusion_key(change.node, node.excluded.back()));
        node.excluded.pop_back();
        break;
      case Change::What::Separated:
        apart_.erase(pair_key(change.node, node.neighbours.back()));
        nodes[node.neighbours.back()].neighbours.pop_back();
        node.neighbours.pop_back();
        break;
    }
  }

  boost::unordered_flat_map<Term, Index> index_;
  boost::unordered_flat_set<std::uint64_t> apart_;
  std::vector<Change> changes_;
  /// For each assumed literal, where its changes start.
  std::vector<std::size_t> first_change_;
};

SolvedForm::SolvedForm() : classes_(std::make_unique<Classes>()) {}
SolvedForm::~SolvedForm() = default;

Term SolvedForm::find(Term term) const {
  const auto root = classes_->root_of(term);
  return root ? classes_->nodes[*root].value : term;
}

std::optional<bool> SolvedForm::value(const Literal& literal) const {
  const auto equal = classes_->are_equal(literal.left, literal.right);
  return equal ? std::optional(*equal == literal.equal) : std::nullopt;
}

bool SolvedForm::assume(const Literal& literal) {
  if (const auto known = value(literal)) {
    return *known;
  }
  classes_->add(oriented(literal.left, literal.right, literal.equal),
                oriented(find(literal.left), find(literal.right), literal.equal));
  return true;
}

bool SolvedForm::assume(const Cube& cube) {
  return instantiate(
      cube, [this](Term variable) { return find(variable); },
      [this](const Literal& original, const Literal&) { return assume(original); });
}

std::span<const Literal> SolvedForm::assumed() const { return classes_->assumed; }

void SolvedForm::retract_to(std::size_t count) { classes_->retract_to(count); }

bool SolvedForm::residue(const Cube& cube, Cube& open) const {
  open.clear();
  return instantiate(
      cube, [this](Term variable) { return find(variable); },
      [&](const Literal& original, const Literal& replaced) {
        const auto known = value(replaced);
        if (!known) {
          open.push_back(original);
        }
        return known.value_or(true);
      });
}

Cube SolvedForm::cube() const {
  Cube cube;
  for (const auto index : classes_->active) {
    const auto& node = classes_->nodes[index];
    if (const Term value = find(node.variable); value != node.variable) {
      cube.push_back({node.variable, value, true});
    }
    if (!classes_->is_open_root(index)) {
      continue;
    }
    for (const Term constant : node.excluded) {
      cube.push_back({node.value, constant, false});
    }
    for (const auto neighbour : node.neighbours) {
      if (classes_->is_open_root(neighbour) && classes_->nodes[neighbour].value < node.value) {
        cube.push_back({node.value, classes_->nodes[neighbour].value, false});
      }
    }
  }
  std::sort(cube.begin(), cube.end());
  return cube;
}

std::vector<Term> SolvedForm::restricted_classes() const {
  std::vector<Term> classes;
  for (const auto index : classes_->active) {
    const auto& node = classes_->nodes[index];
    if (classes_->is_open_root(index) && !(node.excluded.empty() && node.neighbours.empty())) {
      classes.push_back(node.value);
    }
  }
  std::sort(classes.begin(), classes.end());
  return classes;
}

std::span<const Term> SolvedForm::excluded(Term variable) const {
  const auto root = classes_->root_of(variable);
  return root ? classes_->nodes[*root].excluded : std::span<const Term>{};
}

std::vector<Term> SolvedForm::neighbours(Term variable) const {
  std::vector<Term> neighbours;
  if (const auto root = classes_->root_of(variable)) {
    for (const auto neighbour : classes_->nodes[*root].neighbours) {
      if (classes_->is_open_root(neighbour)) {
        neighbours.push_back(classes_->nodes[neighbour].value);
      }
    }
  }
  return neighbours;
}

std::optional<Cube> solved(std::span<const Literal> literals) {
  // Comparisons with constants, one equality or any exclusions a variable, are solved as they are.
  Cube cube(literals.begin(), literals.end());
  sort_literals(cube);
  const auto needs_work = [](const Literal& literal) {
    return is_constant(literal.left) || is_variable(literal.right);
  };
  const auto interact = [](const Literal& a, const Literal& b) {
    return a.left == b.left && a.equal;
  };
  if (std::none_of(cube.begin(), cube.end(), needs_work) &&
      std::adjacent_find(cube.begin(), cube.end(), interact) == cube.end()) {
    return cube;
  }
  SolvedForm form;
  for (const Literal& literal : cube) {
    if (!form.assume(literal)) {
      return std::nullopt;
    }
  }
  return form.cube();
}

}  // namespace udl::constraints
