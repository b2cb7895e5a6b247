// All disjuncts go into one trie of literals. A disjunct then walks only the edges that it implies,
// so it is not compared with each of the others.
#include "rewrite/src/subsumption.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "kernel/src/terms.hpp"
#include "rewrite/src/strategies.hpp"

namespace udl::rewrite {
namespace {

/// Decides which literals one solvable disjunct implies, mostly without building a term.
class Premise {
 public:
  Premise(Rewriter& rewriter, Refuter& refuter, Term disjunct, std::ptrdiff_t widest)
      : store_(rewriter.store()),
        refuter_(refuter),
        disjunct_(disjunct),
        literals_(store_.conjuncts(disjunct)),
        roomy_(spare_values(store_, rewriter.universe(), literals_) >= widest),
        has_choice_(rewriter.universe().constants().size() != 1) {
    std::vector<Symbol> asserted;
    for (const Term literal : literals_) {
      if (store_.kind(literal) == Kind::Equal) {
        values_.push_back(solved_sides(store_, literal));
      } else if (store_.kind(literal) == Kind::Atom) {
        asserted.push_back(store_.predicate(literal));
      }
    }
    has_opposed_atoms_ = std::ranges::any_of(literals_, [&](Term literal) {
      const Term atom = unsigned_part(store_, literal);
      return atom != literal && store_.kind(atom) == Kind::Atom &&
             std::ranges::find(asserted, store_.predicate(atom)) != asserted.end();
    });
  }

  /// Whether the universe is so large that it implies just what it would in the open one.
  [[nodiscard]] bool is_roomy() const { return roomy_; }
  [[nodiscard]] bool implies_only_its_own() const {
    return roomy_ && values_.empty() && !has_opposed_atoms_;
  }

  bool implies(Term literal) {
    if (implies_plainly(literal)) {
      return true;
    }
    const Term atomic = unsigned_part(store_, literal);
    const bool compares = store_.kind(atomic) == Kind::Equal;
    if (roomy_ && !(has_opposed_atoms_ && compares && atomic != literal)) {
      return false;
    }
    const auto is_unconstrained = [&](Term side) {
      return is_variable(side) && !store_.occurs_free(side, disjunct_);
    };
    if (compares && has_choice_ && std::ranges::any_of(store_.children(atomic), is_unconstrained)) {
      return false;
    }
    return refuter_.refute(store_.conjunction({disjunct_, opposite(store_, literal)})).has_value();
  }

 private:
  [[nodiscard]] Term value_of(Term leaf) const {
    const auto found = std::ranges::find(values_, leaf, &std::pair<Term, Term>::first);
    return found == values_.end() ? leaf : found->second;
  }

  /// Whether, with the equals substituted, the literal is trivial or one of the disjunct's own.
  [[nodiscard]] bool implies_plainly(Term literal) const {
    const Term atomic = unsigned_part(store_, literal);
    const auto leaves = store_.children(atomic);
    if (store_.kind(atomic) == Kind::Atom) {
      return has_literal(atomic == literal, Kind::Atom, [&](Term own) {
        return store_.predicate(own) == store_.predicate(atomic) &&
               std::ranges::equal(store_.children(own), leaves, {}, {},
                                  [&](Term leaf) { return value_of(leaf); });
      });
    }
    const std::array sides{value_of(leaves[0]), value_of(leaves[1])};
    if (atomic == literal || std::ranges::all_of(sides, is_constant)) {
      return (sides[0] == sides[1]) == (atomic == literal);
    }
    return has_literal(false, Kind::Equal, [&](Term own) {
      return std::ranges::is_permutation(store_.children(own), sides);
    });
  }

  template <class Test>
  [[nodiscard]] bool has_literal(bool positive, Kind kind, const Test& test) const {
    return std::ranges::any_of(literals_, [&](Term own) {
      const Term atomic = unsigned_part(store_, own);
      return (atomic == own) == positive && store_.kind(atomic) == kind && test(atomic);
    });
  }

  Store& store_;
  Refuter& refuter_;
  Term disjunct_;
  std::vector<Term> literals_;
  std::vector<std::pair<Term, Term>> values_;
  bool roomy_;
  bool has_choice_;
  bool has_opposed_atoms_ = false;
};

class Trie {
 public:
  Trie(const Store& store, std::span<const Term> disjuncts) : store_(store), nodes_(1) {
    for (std::size_t index = 0; index < disjuncts.size(); ++index) {
      Node at = root;
      for (const Term literal : store.conjuncts(disjuncts[index])) {
        at = extend(at, literal);
      }
      nodes_[at].disjunct = index;
    }
  }

  /// The most variables and constants in one literal.
  [[nodiscard]] std::ptrdiff_t widest() const { return widest_; }

  /// An acceptable disjunct with only literals that are in `own`, or that `premise` implies.
  template <class Accept>
  std::optional<std::size_t> find(std::span<const Term> own, Premise* premise,
                                  const Accept& accept) const {
    std::vector<Node> pending{root};
    while (!pending.empty()) {
      const Entry& entry = nodes_[pending.back()];
      const Node at = pending.back();
      pending.pop_back();
      if (entry.disjunct && accept(*entry.disjunct)) {
        return entry.disjunct;
      }
      if (entry.first_general == root && entry.first_specific == root) {
        continue;
      }
      for (const Term literal : own) {
        if (const auto edge = edges_.find({at, literal}); edge != edges_.end()) {
          pending.push_back(edge->second);
        }
      }
      if (premise != nullptr) {
        follow_implied(entry.first_general, own, *premise, pending);
        follow_implied(premise->is_roomy() ? root : entry.first_specific, own, *premise, pending);
      }
    }
    return std::nullopt;
  }

 private:
  using Node = std::uint32_t;
  /// Also ends a list of children.
  static constexpr Node root = 0;

  struct Entry {
    Term literal{};
    Node next_sibling = root;
    /// `X = c` and ground atoms, which a roomy disjunct implies only if it has them.
    Node first_specific = root;
    Node first_general = root;
    std::optional<std::size_t> disjunct{};
  };

  Node extend(Node parent, Term literal) {
    const auto [edge, is_new] =
        edges_.try_emplace({parent, literal}, static_cast<Node>(nodes_.size()));
    if (is_new) {
      const Term atomic = unsigned_part(store_, literal);
      const auto leaves = store_.children(atomic);
      const bool specific = store_.kind(atomic) == Kind::Atom
                                ? is_ground(store_, atomic)
                                : atomic == literal && is_constant(leaves[1]);
      Node& first = specific ? nodes_[parent].first_specific : nodes_[parent].first_general;
      const Node sibling = std::exchange(first, edge->second);
      nodes_.push_back({.literal = literal, .next_sibling = sibling});
      widest_ = std::max(widest_, std::ssize(leaves));
    }
    return edge->second;
  }

  void follow_implied(Node first, std::span<const Term> own, Premise& premise,
                      std::vector<Node>& pending) const {
    for (Node child = first; child != root; child = nodes_[child].next_sibling) {
      const Term literal = nodes_[child].literal;
      if (std::ranges::find(own, literal) == own.end() && premise.implies(literal)) {
        pending.push_back(child);
      }
    }
  }

  const Store& store_;
  std::vector<Entry> nodes_;
  boost::unordered_flat_map<std::pair<Node, Term>, Node> edges_;
  std::ptrdiff_t widest_ = 0;
};

}  // namespace

std::vector<std::size_t> find_subsumers(Rewriter& rewriter, Refuter& refuter,
                                        std::span<const Term> disjuncts, Subsumption subsumption) {
  const Store& store = rewriter.store();
  const Trie trie(store, disjuncts);
  std::vector<std::size_t> subsumers(disjuncts.size());
  std::iota(subsumers.begin(), subsumers.end(), 0);

  // Of two equivalent disjuncts, the one that is tried first goes: the longer, or else the later.
  std::vector<std::size_t> order(subsumers.rbegin(), subsumers.rend());
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t index) {
    return store.kind(disjuncts[index]) == Kind::And ? store.children(disjuncts[index]).size() : 1;
  });
  for (const std::size_t index : order) {
    rewriter.limits().check_time(rewriter.work());
    std::optional<Premise> premise;
    if (subsumption == Subsumption::Exact) {
      premise.emplace(rewriter, refuter, disjuncts[index], trie.widest());
    }
    const auto stays = [&](std::size_t other) {
      return other != index && subsumers[other] == other;
    };
    subsumers[index] =
        trie.find(store.conjuncts(disjuncts[index]),
                  premise && !premise->implies_only_its_own() ? &*premise : nullptr, stays)
            .value_or(index);
  }
  // A subsumer that went later has a subsumer of its own, which is already final in this order.
  for (auto index = order.rbegin(); index != order.rend(); ++index) {
    subsumers[*index] = subsumers[subsumers[*index]];
  }
  return subsumers;
}

}  // namespace udl::rewrite
