#include "solver/internal/dependencies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "kernel/internal/faults.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/analysis/components.hpp"

namespace udl {
namespace {

void add_dependencies(const Store& store, const Body& body, std::size_t rule,
                      std::vector<Dependency>& dependencies) {
  for (const Term atom : body.atoms) {
    dependencies.push_back({store.predicate(atom), false, rule, atom});
  }
  for (const Term atom : subterms(store, body.test, Kind::Atom)) {
    dependencies.push_back({store.predicate(atom), true, rule, atom});
  }
}

}  // namespace

Dependencies::Dependencies(const Store& store, std::span<const Rule> rules) : store_(&store) {
  std::vector<Symbol> predicates;
  for (std::size_t rule = 0; rule < rules.size(); ++rule) {
    const Symbol predicate = store.predicate(rules[rule].head);
    Node& node = nodes_[predicate];
    if (node.rules.empty()) {
      predicates.push_back(predicate);
    }
    node.rules.push_back(rule);
    add_dependencies(store, rules[rule].body, rule, node.dependencies);
  }
  stratify(predicates);
  reject_negative_cycles(rules);
}

std::span<const std::size_t> Dependencies::rules_of(Symbol predicate) const {
  const auto node = nodes_.find(predicate);
  return node == nodes_.end() ? std::span<const std::size_t>() : node->second.rules;
}

std::span<const Dependency> Dependencies::dependencies_of(Symbol predicate) const {
  const auto node = nodes_.find(predicate);
  return node == nodes_.end() ? std::span<const Dependency>() : node->second.dependencies;
}

std::size_t Dependencies::stratum_of(Symbol predicate) const {
  return nodes_.at(predicate).stratum;
}

std::vector<Stratum> Dependencies::fewest_strata() const {
  std::vector<Stratum> merged;
  std::vector<std::size_t> levels(strata_.size());
  for (std::size_t at = 0; at < strata_.size(); ++at) {
    const Stratum& stratum = strata_[at];
    for (const Symbol predicate : stratum.predicates) {
      for (const Dependency& used : dependencies_of(predicate)) {
        if (is_intensional(used.predicate)) {
          const std::size_t step = used.negated ? 1 : 0;
          levels[at] = std::max(levels[at], levels[stratum_of(used.predicate)] + step);
        }
      }
    }
    merged.resize(std::max(merged.size(), levels[at] + 1));
    Stratum& level = merged[levels[at]];
    std::ranges::copy(stratum.predicates, std::back_inserter(level.predicates));
    std::ranges::copy(stratum.rules, std::back_inserter(level.rules));
    level.recursive = level.recursive || stratum.recursive;
  }
  for (Stratum& level : merged) {
    std::ranges::sort(level.rules);
  }
  return merged;
}

std::set<Symbol> Dependencies::needed_by(const Body& body,
                                         const std::function<bool(Symbol)>& given) const {
  std::vector<Dependency> pending;
  add_dependencies(*store_, body, 0, pending);
  std::set<Symbol> needed;
  while (!pending.empty()) {
    const Symbol predicate = pending.back().predicate;
    pending.pop_back();
    if (needed.insert(predicate).second && !(given && given(predicate))) {
      std::ranges::copy(dependencies_of(predicate), std::back_inserter(pending));
    }
  }
  return needed;
}

void Dependencies::stratify(const std::vector<Symbol>& predicates) {
  std::map<Symbol, std::size_t> numbers;
  for (const Symbol predicate : predicates) {
    numbers.emplace(predicate, numbers.size());
  }
  Graph graph;
  for (const Symbol predicate : predicates) {
    auto& edges = graph.emplace_back();
    for (const Dependency& used : dependencies_of(predicate)) {
      if (is_intensional(used.predicate)) {
        edges.push_back(numbers.at(used.predicate));
      }
    }
  }
  for (const auto& members : strongly_connected_components(graph).members) {
    const std::size_t first = members.front();
    Stratum stratum{{}, {}, members.size() > 1 || std::ranges::count(graph[first], first) > 0};
    for (const std::size_t member : members) {
      Node& node = nodes_.at(predicates[member]);
      node.stratum = strata_.size();
      stratum.predicates.push_back(predicates[member]);
      std::ranges::copy(node.rules, std::back_inserter(stratum.rules));
    }
    std::ranges::sort(stratum.rules);
    strata_.push_back(std::move(stratum));
  }
}

void Dependencies::reject_negative_cycles(std::span<const Rule> rules) const {
  Faults faults;
  for (const Stratum& stratum : strata_) {
    const std::vector<Dependency> cycle = negative_cycle(stratum);
    if (cycle.empty()) {
      continue;
    }
    std::string shown(store_->text(cycle.back().predicate));
    for (const Dependency& step : cycle) {
      shown += fmt::format(" -> {}{}", step.negated ? "not " : "", store_->text(step.predicate));
    }
    const auto place = [&](const Dependency& step) {
      return rules[step.rule].origin.of(step.atom);
    };
    faults.error("recursion through negation, so the program has no stratification: " + shown,
                 place(cycle.front()));
    constexpr std::size_t most_steps_shown = 10;
    for (std::size_t at = 1; at < std::min(cycle.size(), most_steps_shown); ++at) {
      faults.note(fmt::format("{} depends on {} here", store_->text(cycle[at - 1].predicate),
                              store_->text(cycle[at].predicate)),
                  place(cycle[at]));
    }
  }
  faults.throw_if_any();
}

std::vector<Dependency> Dependencies::negative_cycle(const Stratum& stratum) const {
  for (const Symbol predicate : stratum.predicates) {
    for (const Dependency& used : dependencies_of(predicate)) {
      if (used.negated && is_intensional(used.predicate) &&
          stratum_of(used.predicate) == stratum_of(predicate)) {
        std::vector<Dependency> cycle = shortest_path(used.predicate, predicate);
        cycle.insert(cycle.begin(), used);
        return cycle;
      }
    }
  }
  return {};
}

std::vector<Dependency> Dependencies::shortest_path(Symbol from, Symbol to) const {
  std::map<Symbol, std::pair<Symbol, Dependency>> reached_by;
  for (std::deque queue{from}; from != to && !reached_by.contains(to); queue.pop_front()) {
    for (const Dependency& used : dependencies_of(queue.front())) {
      if (reached_by.try_emplace(used.predicate, queue.front(), used).second) {
        queue.push_back(used.predicate);
      }
    }
  }
  std::vector<Dependency> path;
  for (Symbol at = to; at != from; at = reached_by.at(at).first) {
    path.push_back(reached_by.at(at).second);
  }
  std::ranges::reverse(path);
  return path;
}

}  // namespace udl
