#include "solver/src/explanation/frontier.hpp"

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "solver/src/explanation/derivations.hpp"
#include "solver/src/tuning.hpp"

namespace udl::explanation {
namespace {

Term value_of(Term leaf, const Substitution& values) {
  const auto found = std::ranges::find(values, leaf, &Substitution::value_type::first);
  return found == values.end() ? leaf : found->second;
}

}  // namespace

bool match_constants(std::span<const Term> leaves, std::span<const Term> values,
                     Substitution& substitution) {
  for (std::size_t at = 0; at < leaves.size(); ++at) {
    const Term leaf = value_of(leaves[at], substitution);
    if (is_constant(values[at]) && is_variable(leaf)) {
      substitution.emplace_back(leaf, values[at]);
    } else if (is_constant(values[at]) && leaf != values[at]) {
      return false;
    }
  }
  return true;
}

Progress ItemMatcher::meet(std::vector<Term> items, std::vector<Term> variables,
                           const Substitution& given) {
  Progress progress;
  Frontier frontier{{given}};
  const auto has_value = [&](Term leaf) { return is_constant(value_of(leaf, frontier[0].first)); };
  for (std::erase_if(variables, has_value); !items.empty() || !variables.empty();
       std::erase_if(variables, has_value)) {
    const auto item = next_item(items, frontier[0].first);
    if (item == items.end()) {
      std::vector<Term> awaited = free_variables(store_, items);
      std::erase_if(awaited, has_value);
      frontier = with_any_value(frontier, awaited.empty() ? variables[0] : awaited[0]);
    } else if (Frontier next = past(frontier, *item); !next.empty()) {
      frontier = std::move(next);
      progress.held.push_back(*item);
      items.erase(item);
    } else {
      progress.blocked = *item;
      break;
    }
    frontier = grouped(std::move(frontier), free_variables(store_, items));
  }
  progress.solutions = grouped(std::move(frontier), {}).front();
  return progress;
}

/// What is ground goes first, then atoms with a constant, then others; else the written order.
std::vector<Term>::iterator ItemMatcher::next_item(std::vector<Term>& items,
                                                   const Substitution& values) {
  constexpr int not_yet = 4;
  const auto rank = [&](Term written) {
    const Term item = substitute(store_, written, values);
    const bool is_closed = store_.free_variables(item).empty();
    const bool has_constant = std::ranges::any_of(store_.children(item), is_constant);
    if (store_.kind(item) != Kind::Atom) {
      return is_closed || (store_.kind(item) == Kind::Equal && has_constant) ? 1 : not_yet;
    }
    if (is_closed) {
      return program_.is_derived(store_.predicate(item)) ? 1 : 0;
    }
    return !program_.has_finite_answers(item) ? not_yet : 3 - static_cast<int>(has_constant);
  };
  const auto best = std::ranges::min_element(items, {}, rank);
  return best == items.end() || rank(*best) == not_yet ? items.end() : best;
}

ItemMatcher::Frontier ItemMatcher::past(const Frontier& frontier, Term item) {
  if (is_comparison(store_, item)) {
    return past_comparison(frontier, item);
  }
  const bool is_positive = store_.kind(item) == Kind::Atom;
  Term atom = is_positive ? item : opposite(store_, item);
  if (store_.kind(atom) != Kind::Atom) {
    atom = program_.refutation_of(item);
  }
  std::vector<Term> calls;
  for (const SolutionGroup& group : frontier) {
    calls.push_back(substitute(store_, atom, group.first));
  }
  grounding_.demand(calls);
  decide_consistency(calls);
  Frontier next;
  for (std::size_t at = 0; at < calls.size(); ++at) {
    std::vector<Term> answers = grounding_.matching(calls[at]);
    std::erase_if(answers,
                  [this](Term each) { return is_answer_.contains(each) && !is_answer_[each]; });
    if (is_positive) {
      for (const Term answer : answers) {
        extend(next, frontier[at], store_.children(atom), store_.children(answer));
      }
    } else if (answers.empty()) {
      next.push_back(frontier[at]);
    }
  }
  return next;
}

ItemMatcher::Frontier ItemMatcher::past_comparison(const Frontier& frontier, Term comparison) {
  const bool is_equality = store_.kind(comparison) == Kind::Equal;
  const auto sides = store_.children(is_equality ? comparison : opposite(store_, comparison));
  Frontier next;
  for (const SolutionGroup& group : frontier) {
    const Term left = value_of(sides[0], group.first);
    const Term right = value_of(sides[1], group.first);
    if (is_equality) {
      extend(next, group, sides, std::array{right, left});
    } else if (left != right) {
      next.push_back(group);
    }
  }
  return next;
}

ItemMatcher::Frontier ItemMatcher::with_any_value(const Frontier& frontier, Term variable) {
  Frontier next;
  for (const SolutionGroup& group : frontier) {
    for (const Symbol constant : program_.program().universe.constants()) {
      extend(next, group, {&variable, 1}, std::array{as_constant(constant)});
    }
  }
  return next;
}

/// Adds the group to the frontier with these values, if they match.
void ItemMatcher::extend(Frontier& frontier, SolutionGroup group, std::span<const Term> leaves,
                         std::span<const Term> values) {
  constexpr std::string_view work = "the values for which a rule fails";
  grounding_.limits().check_time(work);
  grounding_.limits().check_rows(frontier.size() * tuning::rows_per_search_node, work);
  const std::size_t before = group.first.size();
  if (match_constants(leaves, values, group.first)) {
    for (const auto& [variable, value] : std::span(group.first).subspan(before)) {
      group.is_infinite = group.is_infinite || program_.is_unnamed(value);
    }
    frontier.push_back(std::move(group));
  }
}

ItemMatcher::Frontier ItemMatcher::grouped(Frontier frontier, std::span<const Term> needed) {
  const auto by_text = [this](const auto& left, const auto& right) {
    return store_.less(left.second, right.second);
  };
  Frontier groups;
  boost::unordered_flat_map<std::vector<Term>, std::size_t> numbers;
  std::vector<Term> key(needed.size());
  for (SolutionGroup& more : frontier) {
    std::ranges::transform(needed, key.begin(),
                           [&](Term each) { return value_of(each, more.first); });
    const auto [entry, is_new] = numbers.try_emplace(key, groups.size());
    if (is_new) {
      groups.push_back(std::move(more));
      continue;
    }
    SolutionGroup& group = groups[entry->second];
    group.count += std::min(more.count, SIZE_MAX - group.count);
    group.is_infinite = group.is_infinite || more.is_infinite;
    if (std::ranges::lexicographical_compare(more.first, group.first, by_text)) {
      group.first = std::move(more.first);
    }
  }
  return groups;
}

void ItemMatcher::decide_consistency(std::span<const Term> calls) {
  if (!program_.can_conflict(store_.predicate(calls.front()))) {
    return;
  }
  std::vector<Term> undecided;
  for (const Term call : calls) {
    std::ranges::copy_if(grounding_.matching(call), std::back_inserter(undecided),
                         [this](Term each) { return is_answer_.try_emplace(each).second; });
  }
  Forest forest;
  const auto derivations = shortest_derivations(grounding_, undecided, forest);
  for (std::size_t at = 0; at < undecided.size(); ++at) {
    is_answer_[undecided[at]] = derivations[at].has_value();
  }
}

}  // namespace udl::explanation
