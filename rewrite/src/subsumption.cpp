// A disjunct implies another when it implies each of its literals.
#include "rewrite/src/subsumption.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/literal_trie.hpp"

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
    // `p(X), not p(Y)` implies `X != Y`.
    const bool atoms_may_tell = has_opposed_atoms_ && compares && atomic != literal;
    if (roomy_ && !atoms_may_tell) {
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

}  // namespace

std::vector<std::size_t> find_subsumers(Rewriter& rewriter, Refuter& refuter,
                                        std::span<const Term> disjuncts, Subsumption subsumption) {
  const Store& store = rewriter.store();
  LiteralTrie trie(store, disjuncts);
  std::vector<std::size_t> subsumers(disjuncts.size());
  std::iota(subsumers.begin(), subsumers.end(), 0);

  // Of two equivalent disjuncts, the one that is tried first goes: the longer, or else the later.
  std::vector<std::size_t> order(subsumers.rbegin(), subsumers.rend());
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t index) {
    return store.kind(disjuncts[index]) == Kind::And ? store.children(disjuncts[index]).size() : 1;
  });
  for (const std::size_t index : order) {
    rewriter.limits().check_time(rewriter.work());
    LiteralTrie::Query query{
        .accepts = [&](std::size_t other) { return other != index && subsumers[other] == other; }};
    std::optional<Premise> premise;
    if (subsumption == Subsumption::Exact) {
      premise.emplace(rewriter, refuter, disjuncts[index], trie.widest());
    }
    if (premise && !premise->implies_only_its_own()) {
      query.implies = [&](Term literal) { return premise->implies(literal); };
      query.may_imply_ground = !premise->is_roomy();
    }
    subsumers[index] = trie.find(index, query).value_or(index);
  }
  // A subsumer that went later has a subsumer of its own, which is already final in this order.
  std::ranges::reverse(order);
  for (const std::size_t index : order) {
    subsumers[index] = subsumers[subsumers[index]];
  }
  return subsumers;
}

}  // namespace udl::rewrite
