// Disjunctive normal form. Factors are multiplied in one at a time, and what is unsolvable or
// subsumed goes at once, which is what keeps the products small.
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <map>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "rewrite/src/membership.hpp"
#include "rewrite/src/refutation.hpp"
#include "rewrite/src/subsumption.hpp"

namespace udl::rewrite {
namespace {

/// Past this many disjuncts, exact tests wait for the end. So a form that is going to pass the size
/// limit gets there quickly.
constexpr std::size_t most_for_exact_tests = 256;

class Expansion {
 public:
  explicit Expansion(Rewriter& rewriter)
      : rewriter_(rewriter),
        store_(rewriter.store()),
        scout_(store_, rewriter.universe(), rewriter.limits()) {}

  Derivation below_prefix(Term formula) {
    if (is_quantifier(store_.kind(formula))) {
      return rewriter_.inside_each(formula,
                                   [&](Rewriter&, Term body) { return below_prefix(body); });
    }
    const Derivation expanded = expand(formula);
    return rewriter_.chain(expanded, tidy(expanded.result, Subsumption::Exact));
  }

 private:
  Derivation expand(Term formula) {
    if (!is_junction(store_.kind(formula))) {
      return {formula};
    }
    if (const auto found = expanded_.find(formula); found != expanded_.end()) {
      return found->second;
    }
    std::size_t size = 0;
    const Derivation below = rewriter_.inside_each(formula, [&](Rewriter&, Term operand) {
      const Derivation part = expand(operand);
      size += rewriter_.size_of(part.result);
      rewriter_.limits().check_size(size, "the normal form");
      return part;
    });
    const Derivation simplified = rewriter_.then(below, {simplify});
    const Derivation all = rewriter_.chain(simplified, store_.kind(simplified.result) == Kind::And
                                                           ? multiply_out(simplified.result)
                                                           : tidy_so_far(simplified.result));
    expanded_.emplace(formula, all);
    return all;
  }

  Derivation multiply_out(Term conjunction) {
    std::vector<Term> literals;
    std::vector<Term> factors;
    for (const Term operand : store_.children(conjunction)) {
      (store_.kind(operand) == Kind::Or ? factors : literals).push_back(operand);
    }
    std::ranges::stable_sort(factors, {}, [&](Term sum) { return store_.children(sum).size(); });
    Derivation so_far =
        substitute_equals(rewriter_, factors.empty() ? conjunction : store_.conjunction(literals));
    for (auto factor = factors.begin(); factor != factors.end(); ++factor) {
      if (so_far.result == falsity) {
        const Term rest = store_.conjunction(std::span(factor, factors.end()));
        return rewriter_.chain(rewriter_.inside(Kind::And, {so_far, {rest}}),
                               rewriter_.apply(rules().and_false, {.p = rest}));
      }
      const Derivation product = multiply(so_far.result, *factor);
      so_far = rewriter_.chain(rewriter_.inside(Kind::And, {so_far, {*factor}}), product);
      so_far = rewriter_.chain(so_far, tidy_so_far(so_far.result));
    }
    return so_far;
  }

  Derivation multiply(Term first, Term second) {
    const auto firsts = store_.disjuncts(first);
    const auto seconds = store_.disjuncts(second);
    rewriter_.limits().check_size(
        firsts.size() * rewriter_.size_of(second) + seconds.size() * rewriter_.size_of(first),
        "the normal form");
    const Derivation outer = rewriter_.apply(rules().and_distribute, {.p = first, .f = seconds});
    if (firsts.size() == 1) {
      return outer;
    }
    std::vector<Derivation> parts;
    for (const Term disjunct : seconds) {
      rewriter_.limits().check_time(rewriter_.work());
      parts.push_back(rewriter_.apply(rules().and_distribute, {.p = disjunct, .f = firsts}));
    }
    return rewriter_.chain(outer, rewriter_.inside(Kind::Or, parts));
  }

  Derivation tidy_so_far(Term sum) {
    return tidy(sum, store_.children(sum).size() <= most_for_exact_tests ? Subsumption::Exact
                                                                         : Subsumption::Literal);
  }

  Derivation tidy(Term sum, Subsumption tests) {
    if (tidy_.contains(sum)) {
      return {sum};
    }
    const auto solve = [&](Rewriter&, Term disjunct) { return solved(disjunct, tests); };
    Derivation derivation =
        store_.kind(sum) == Kind::Or ? rewriter_.inside_each(sum, solve) : solved(sum, tests);
    derivation = rewriter_.then(derivation, {simplify});
    derivation = rewriter_.chain(derivation, drop_subsumed(derivation.result, tests));
    if (tests == Subsumption::Exact) {
      tidy_.insert(derivation.result);
    }
    return derivation;
  }

  /// Substituting equals refutes a disjunct unless the universe or a set is too small for it.
  Derivation solved(Term disjunct, Subsumption tests) {
    const Derivation derivation = rewriter_.then({disjunct}, {simplify, substitute_equals});
    const Term result = derivation.result;
    if (tests == Subsumption::Literal || result == falsity) {
      return derivation;
    }
    const auto literals = store_.conjuncts(result);
    const bool roomy = spare_values(store_, rewriter_.universe(), literals) >= 0 &&
                       !has_membership(store_, literals);
    if (roomy || !scout_refuter_.refute(result)) {
      return derivation;
    }
    return rewriter_.keeps_proof() ? rewriter_.chain(derivation, refuter_.refute(result).value())
                                   : Derivation{falsity};
  }

  Derivation drop_subsumed(Term sum, Subsumption tests) {
    if (store_.kind(sum) != Kind::Or || sum == falsity) {
      return {sum};
    }
    const auto disjuncts = store_.children(sum);
    const auto subsumers = find_subsumers(scout_, scout_refuter_, disjuncts, tests);
    std::vector<Derivation> parts(disjuncts.size(), {falsity});
    std::map<std::size_t, std::vector<Term>> absorbed;
    for (std::size_t index = 0; index < disjuncts.size(); ++index) {
      if (subsumers[index] == index) {
        parts[index] = {disjuncts[index]};
      } else {
        absorbed[subsumers[index]].push_back(disjuncts[index]);
      }
    }
    if (absorbed.empty()) {
      return {sum};
    }
    if (rewriter_.keeps_proof()) {
      for (const auto& [index, stronger] : absorbed) {
        parts[index] = absorb(disjuncts[index], stronger);
      }
    }
    std::erase_if(parts, [](Derivation part) { return part.result == falsity; });
    return rewriter_.inside(Kind::Or, parts);
  }

  /// From `weaker ; stronger...` to `weaker`. Each of the stronger first gains the weaker's
  /// literals.
  Derivation absorb(Term weaker, const std::vector<Term>& stronger) {
    std::vector<Derivation> parts{{weaker}};
    for (const Term disjunct : stronger) {
      parts.push_back(store_.conjunction({weaker, disjunct}) == disjunct
                          ? Derivation{disjunct}
                          : refuter_.strengthen(disjunct, weaker).value());
    }
    return rewriter_.chain(rewriter_.inside(Kind::Or, parts),
                           rewriter_.apply(rules().or_absorb, {.p = weaker, .f = stronger}));
  }

  Rewriter& rewriter_;
  Store& store_;
  Refuter refuter_{rewriter_};
  /// Answers questions without a proof, since most of the answers are "no".
  Rewriter scout_;
  Refuter scout_refuter_{scout_};
  boost::unordered_flat_map<Term, Derivation> expanded_;
  boost::unordered_flat_set<Term> tidy_;
};

}  // namespace

Derivation disjunctive_form(Rewriter& rewriter, Term formula) {
  return Expansion(rewriter).below_prefix(formula);
}

}  // namespace udl::rewrite
