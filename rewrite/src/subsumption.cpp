// A disjunct implies another when it implies each of its literals.
#include "rewrite/src/subsumption.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "kernel/internal/checker/members.hpp"
#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/literal_trie.hpp"
#include "rewrite/src/membership.hpp"

namespace udl::rewrite {
namespace {

/// Decides which literals one solvable disjunct implies, mostly without building a term.
class Premise {
 public:
  /// `plain` says that no disjunct has a set, and that nothing is given.
  Premise(Rewriter& rewriter, Refuter& refuter, Term disjunct, Term given, bool plain,
          std::ptrdiff_t widest)
      : store_(rewriter.store()),
        refuter_(refuter),
        whole_(store_.conjunction({given, disjunct})),
        literals_(store_.conjuncts(disjunct)),
        roomy_(plain && spare_values(store_, rewriter.universe(), literals_) >= widest),
        has_choice_(rewriter.universe().constants().size() != 1),
        open_(!rewriter.universe().is_finite()) {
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
    if (const auto known = implies_by_values(literal)) {
      return *known;
    }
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
      return is_variable(side) && !store_.occurs_free(side, whole_);
    };
    if (compares && has_choice_ && std::ranges::any_of(store_.children(atomic), is_unconstrained)) {
      return false;
    }
    return refuter_.refute(store_.conjunction({whole_, opposite(store_, literal)})).has_value();
  }

 private:
  [[nodiscard]] Term value_of(Term leaf) const {
    const auto found = std::ranges::find(values_, leaf, &std::pair<Term, Term>::first);
    return found == values_.end() ? leaf : found->second;
  }

  /// The answer for `X = c` or `X in S` or a negation, where the premise fixes X, or says nothing
  /// of it but one membership.
  [[nodiscard]] std::optional<bool> implies_by_values(Term literal) const {
    const Term atomic = unsigned_part(store_, literal);
    const auto sides = store_.children(atomic);
    if (roomy_ || store_.kind(atomic) == Kind::Atom || is_variable(sides[1])) {
      return std::nullopt;
    }
    if (const Term value = value_of(sides[0]); is_constant(value)) {
      const bool holds =
          is_constant(sides[1]) ? value == sides[1] : store_.contains(sides[1], value);
      return holds == (atomic == literal);
    }
    std::vector<Term> mentions = store_.conjuncts(whole_);
    std::erase_if(mentions, [&](Term own) { return !store_.occurs_free(sides[0], own); });
    if (!open_ || mentions.size() > 1 ||
        (!mentions.empty() && !is_membership(store_, mentions[0]))) {
      return std::nullopt;
    }
    return !mentions.empty() &&
           checker::value_under(store_, mentions[0], atomic) == (atomic == literal);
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
    if (store_.kind(atomic) == Kind::In) {
      return false;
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
  /// The disjunct and what is given.
  Term whole_;
  std::vector<Term> literals_;
  std::vector<std::pair<Term, Term>> values_;
  bool roomy_;
  bool has_choice_;
  bool open_;
  bool has_opposed_atoms_ = false;
};

}  // namespace

std::vector<std::size_t> find_subsumers(Rewriter& rewriter, Refuter& refuter,
                                        std::span<const Term> disjuncts, Subsumption subsumption,
                                        Term given) {
  const Store& store = rewriter.store();
  LiteralTrie trie(store, disjuncts);
  const bool plain = given == truth && subterms(store, disjuncts, Kind::In).empty();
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
      premise.emplace(rewriter, refuter, disjuncts[index], given, plain, trie.widest());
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
