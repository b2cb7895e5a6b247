#include "rewrite/src/membership.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "kernel/internal/checker/members.hpp"
#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::rewrite {
namespace {

/// Whether the literal is `variable != c`.
bool excludes_constant(const Store& store, Term literal, Term variable) {
  const Term atomic = unsigned_part(store, literal);
  return atomic != literal && store.kind(atomic) == Kind::Equal &&
         store.children(atomic)[0] == variable && is_constant(store.children(atomic)[1]);
}

/// From `true` to `T in U`, where U is the finite universe.
Derivation within_universe(Rewriter& rewriter, Term element) {
  const Bindings all{.t = element, .c = as_constants(rewriter.universe().constants())};
  return rewriter.chain(rewriter.apply_backwards(rules().whole_universe, all),
                        rewriter.apply_backwards(rules().in_list, all));
}

/// From `T != c1, ..., T != cn` to `T not in {c1, ..., cn}`.
Derivation gather_exclusions(Rewriter& rewriter, Term element, std::span<const Term> literals) {
  const Store& store = rewriter.store();
  std::vector<Term> equations;
  std::vector<Term> constants;
  for (const Term literal : literals) {
    equations.push_back(unsigned_part(store, literal));
    constants.push_back(store.children(equations.back())[1]);
  }
  const Derivation gathered = rewriter.apply_backwards(rules().not_or, {.f = equations});
  const Derivation set = rewriter.apply_backwards(rules().in_list, {.t = element, .c = constants});
  return rewriter.chain(gathered, rewriter.inside(Kind::Not, {set}));
}

/// From the conjunction of two memberships of one element to a single one.
Derivation merge_pair(Rewriter& rewriter, Term one, Term other) {
  const Store& store = rewriter.store();
  if (store.kind(one) == Kind::Not) {
    std::swap(one, other);
  }
  const Bindings sets{
      .t = element_of(store, one), .a = set_of(store, one), .b = set_of(store, other)};
  if (store.kind(one) == Kind::In) {
    return rewriter.apply(
        store.kind(other) == Kind::In ? rules().in_intersection : rules().in_difference, sets);
  }
  const Derivation gathered = rewriter.apply_backwards(
      rules().not_or, {.f = {unsigned_part(store, one), unsigned_part(store, other)}});
  return rewriter.chain(gathered,
                        rewriter.inside(Kind::Not, {rewriter.apply(rules().in_union, sets)}));
}

/// Each part gives a membership of the same element. Merging by halves keeps the sets small.
Derivation merge_all(Rewriter& rewriter, std::span<const Derivation> parts) {
  if (parts.size() == 1) {
    return parts[0];
  }
  const Derivation one = merge_all(rewriter, parts.first(parts.size() / 2));
  const Derivation other = merge_all(rewriter, parts.subspan(parts.size() / 2));
  return rewriter.chain(rewriter.inside(Kind::And, {one, other}),
                        merge_pair(rewriter, one.result, other.result));
}

/// From a membership to `T in S`, with S inside the finite universe.
Derivation confine(Rewriter& rewriter, Term membership) {
  const Derivation within =
      rewriter.once(within_universe, element_of(rewriter.store(), membership));
  return merge_all(rewriter, std::vector<Derivation>{within, {membership}});
}

/// From `T in S` to `T = c1 ; ... ; T = cn`.
Derivation list_members(Rewriter& rewriter, Term membership) {
  Store& store = rewriter.store();
  return rewriter.apply(rules().in_list,
                        {.t = element_of(store, membership),
                         .c = as_constants(listed(store, set_of(store, membership)))});
}

/// The part of the set that the literals of the formula leave to the variable.
Term allowed_part(Store& store, Term formula, Term variable, Term set) {
  std::vector<Term> excluded;
  for (const Term conjunct : store.conjuncts(formula)) {
    if (excludes_constant(store, conjunct, variable)) {
      excluded.push_back(store.children(unsigned_part(store, conjunct))[1]);
    } else if (is_membership(store, conjunct) && element_of(store, conjunct) == variable) {
      const auto part = store.kind(conjunct) == Kind::In ? set_intersection : set_difference;
      set = part(store, set, set_of(store, conjunct));
    }
  }
  return set_difference(store, set, store.set(excluded));
}

/// The stretches from one cut up to the next that hold an integer of the ascending `ranges`.
std::vector<Range> stretches_meeting(std::vector<std::int64_t> cuts,
                                     std::span<const Range> ranges) {
  std::ranges::sort(cuts);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  std::vector<Range> stretches;
  for (std::size_t at = 0; at < cuts.size(); ++at) {
    const Range stretch{cuts[at], at + 1 < cuts.size() ? cuts[at + 1] - 1 : all_integers.high};
    const auto next = std::ranges::lower_bound(ranges, stretch.low, {}, &Range::high);
    if (next != ranges.end() && next->low <= stretch.high) {
      stretches.push_back(stretch);
    }
  }
  return stretches;
}

}  // namespace

bool is_membership(const Store& store, Term formula) {
  return store.kind(unsigned_part(store, formula)) == Kind::In;
}

bool has_membership(const Store& store, std::span<const Term> formulas) {
  return std::ranges::any_of(formulas, [&](Term one) { return is_membership(store, one); });
}

Term element_of(const Store& store, Term membership) {
  return store.children(unsigned_part(store, membership))[0];
}

Term set_of(const Store& store, Term membership) {
  return store.children(unsigned_part(store, membership))[1];
}

Derivation simplify_membership(Rewriter& rewriter, Term formula) {
  Store& store = rewriter.store();
  const Term element = element_of(store, formula);
  const Term set = set_of(store, formula);
  if (is_constant(element)) {
    return rewriter.apply(store.contains(set, element) ? rules().member : rules().non_member,
                          {.s = element, .a = set});
  }
  if (rewriter.universe().is_finite()) {
    if (set == rewriter.universe_set()) {
      return rewriter.reverse(truth, rewriter.once(within_universe, element));
    }
    if (set_intersection(store, set, rewriter.universe_set()) != set) {
      return rewriter.then(confine(rewriter, formula), {simplify_membership});
    }
  }
  return checker::has_more_than(store, {}, set, true, 1) ? Derivation{formula}
                                                         : list_members(rewriter, formula);
}

Derivation merge_sets(Rewriter& rewriter, Term formula) {
  const Store& store = rewriter.store();
  const auto conjuncts = store.children(formula);
  if (store.kind(formula) != Kind::And || !has_membership(store, conjuncts)) {
    return {formula};
  }
  // The comparisons and memberships of one variable lie side by side.
  const auto subject = [&](Term conjunct) {
    const bool compares = is_comparison(store, conjunct) || is_membership(store, conjunct);
    return compares ? element_of(store, conjunct) : truth;
  };
  std::vector<Derivation> parts;
  bool changed = false;
  for (auto next = conjuncts.begin(); next != conjuncts.end();) {
    const Term element = subject(*next);
    std::vector<Derivation> memberships;
    std::vector<Term> exclusions;
    for (; next != conjuncts.end() && subject(*next) == element; ++next) {
      if (excludes_constant(store, *next, element)) {
        exclusions.push_back(*next);
      } else {
        (is_membership(store, *next) ? memberships : parts).push_back({*next});
      }
    }
    if (memberships.empty()) {
      std::ranges::for_each(exclusions, [&](Term literal) { parts.push_back({literal}); });
      continue;
    }
    if (!exclusions.empty()) {
      memberships.push_back(gather_exclusions(rewriter, element, exclusions));
    }
    changed = changed || memberships.size() > 1;
    parts.push_back(merge_all(rewriter, memberships));
  }
  return changed ? rewriter.inside(Kind::And, parts) : Derivation{formula};
}

Derivation assume_sets(Rewriter& rewriter, Term formula) {
  Store& store = rewriter.store();
  std::vector<Term> facts = store.conjuncts(formula);
  std::erase_if(facts, [&](Term conjunct) { return !is_membership(store, conjunct); });
  Derivation derivation{formula};
  const auto is_false = [&](Term fact) {
    return store.kind(fact) == Kind::In && store.children(set_of(store, fact)).empty();
  };
  if (std::ranges::any_of(facts, is_false)) {
    return derivation;
  }
  for (const Term fact : facts) {
    std::vector<Term> others = store.conjuncts(derivation.result);
    if (std::erase(others, fact) == 0) {
      continue;
    }
    const Term rest = store.conjunction(others);
    if (checker::decided(store, rest, fact) != rest) {
      derivation = rewriter.chain(
          derivation,
          rewriter.apply(store.kind(fact) == Kind::In ? rules().assume_in : rules().assume_not_in,
                         {.p = rest, .t = element_of(store, fact), .a = set_of(store, fact)}));
    }
  }
  return derivation;
}

bool allows_more_than(const Rewriter& rewriter, Term membership, std::size_t count) {
  const Store& store = rewriter.store();
  return checker::has_more_than(store, rewriter.universe(), set_of(store, membership),
                                store.kind(membership) == Kind::In, count);
}

Derivation list_values(Rewriter& rewriter, Term membership) {
  return rewriter.store().kind(membership) == Kind::In
             ? list_members(rewriter, membership)
             : rewriter.then(confine(rewriter, membership), {list_members});
}

Term halving(Store& store, Term formula, Term variable, std::span<const Term> tests) {
  std::vector<Term> constants;
  std::vector<Range> ranges;
  std::vector<std::int64_t> cuts;
  for (const Term test : tests) {
    const Term side = store.children(test)[1];
    const Term set = is_constant(side) ? store.set({side}) : side;
    std::ranges::copy(store.non_integers(set), std::back_inserter(constants));
    for (const Range range : store.ranges(set)) {
      ranges.push_back(range);
      cuts.push_back(range.low);
      cuts.push_back(range.high == all_integers.high ? range.low : range.high + 1);
    }
  }
  const Term open = allowed_part(store, formula, variable, store.set(constants, ranges));
  const std::vector<Range> stretches = stretches_meeting(std::move(cuts), store.ranges(open));
  const auto others = store.non_integers(open);
  const std::size_t half = (stretches.size() + others.size() + 1) / 2;
  if (half == 0) {
    return tests.front();
  }
  const std::size_t taken = std::min(half, stretches.size());
  const Term first_half = store.set(others.first(half - taken), std::span(stretches).first(taken));
  return store.in(variable, set_intersection(store, first_half, open));
}

}  // namespace udl::rewrite
