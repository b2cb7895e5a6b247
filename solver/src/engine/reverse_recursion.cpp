#include "solver/src/engine/reverse_recursion.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "kernel/internal/programs.hpp"

namespace udl::engine {
namespace {

/// Takes the calls of the rule's own predicate out of its body.
std::vector<Term> extract_recursive_calls(const Store& store, Rule& rule) {
  const auto recurs = [&](Term atom) {
    return store.predicate(atom) == store.predicate(rule.head);
  };
  std::vector<Term> calls;
  std::ranges::copy_if(rule.body.atoms, std::back_inserter(calls), recurs);
  std::erase_if(rule.body.atoms, recurs);
  return calls;
}

/// The arguments that are not just handed through. None unless the recursion is linear.
std::optional<Adornment> moving_arguments(const Store& store, const FlatProgram& flat,
                                          std::span<const std::size_t> rules) {
  Adornment moves(store.children(flat.rules[rules.front()].head).size());
  for (const std::size_t index : rules) {
    Rule rest = flat.rules[index];
    const std::vector<Term> calls = extract_recursive_calls(store, rest);
    if (calls.size() > 1) {
      return std::nullopt;
    }
    const auto head = store.children(rest.head);
    for (std::size_t at = 0; !calls.empty() && at < head.size(); ++at) {
      const auto call = store.children(calls.front());
      const bool handed_through =
          is_variable(head[at]) && call[at] == head[at] &&
          std::ranges::count(head, head[at]) == 1 && std::ranges::count(call, head[at]) == 1 &&
          std::ranges::none_of(parts_of(rest.body),
                               [&](Term part) { return store.occurs_free(head[at], part); });
      moves[at] = moves[at] || !handed_through;
    }
  }
  return moves;
}

void add_reversal(Store& store, FlatProgram& flat, Symbol predicate,
                  std::span<const std::size_t> rules, const Adornment& moves) {
  const std::string name(store.text(predicate));
  const Reversal reversal{flat.names.predicate(name + "_reversed_"), moves};
  const Symbol reached = flat.names.predicate(name + "_reached_");
  const std::vector<Term> start = flat.names.variables(moves.size());
  const auto reached_atom = [&](std::span<const Term> place) {
    std::vector<Term> arguments = bound_arguments(start, moves);
    std::ranges::copy(bound_arguments(place, moves), std::back_inserter(arguments));
    return store.atom(reached, arguments);
  };
  for (const std::size_t index : rules) {
    Rule rule = flat.rules[index];
    const auto head = store.children(rule.head);
    const std::vector<Term> calls = extract_recursive_calls(store, rule);
    rule.body.atoms.insert(rule.body.atoms.begin(), reached_atom(head));
    std::vector<Term> answer(head.size());
    for (std::size_t at = 0; at < head.size(); ++at) {
      answer[at] = moves[at] ? start[at] : head[at];
    }
    rule.head = calls.empty() ? store.atom(reversal.predicate, answer)
                              : reached_atom(store.children(calls.front()));
    flat.add(std::move(rule), flat.sources[index]);
  }
  flat.add({.head = reached_atom(start)}, flat.sources[rules.front()]);
  flat.reversals.emplace(predicate, reversal);
}

}  // namespace

void reverse_recursion(Store& store, const Dependencies& source, FlatProgram& flat) {
  // What flattening adds stands for tests and facts, so it is on no cycle.
  std::map<Symbol, std::vector<std::size_t>> self_recursive;
  for (std::size_t index = 0; index < flat.rules.size(); ++index) {
    const Symbol predicate = store.predicate(flat.rules[index].head);
    if (source.is_intensional(predicate)) {
      const Stratum& stratum = source.strata()[source.stratum_of(predicate)];
      if (stratum.recursive && stratum.predicates.size() == 1) {
        self_recursive[predicate].push_back(index);
      }
    }
  }
  for (const auto& [predicate, rules] : self_recursive) {
    const auto moves = moving_arguments(store, flat, rules);
    if (moves && any_bound(*moves) && std::ranges::count(*moves, false) > 0) {
      add_reversal(store, flat, predicate, rules, *moves);
    }
  }
}

}  // namespace udl::engine
