#include "solver/src/engine/datalog/continuation.hpp"

#include <algorithm>
#include <utility>

namespace udl::datalog {

Contents* Continuation::kept_of(std::size_t relation) const {
  return rules_for_[relation].empty() ? nullptr : relations_[relation].declared().kept;
}

History Continuation::history_of_inputs(std::span<const std::size_t> members) const {
  History all;
  const auto include = [&](Time changed, Time shrunk) {
    all = {std::max(all.changed, changed), std::max(all.shrunk, shrunk)};
  };
  bool negates_member = false;
  for (const std::size_t member : members) {
    const History& own = relations_[member].declared().history;
    include(own.changed, own.shrunk);
    for (const Rule* rule : rules_for_[member]) {
      for (const Literal& literal : rule->positive) {
        include(histories_[literal.relation].changed, histories_[literal.relation].shrunk);
      }
      for (const Literal& literal : rule->negative) {
        include(histories_[literal.relation].changed, histories_[literal.relation].changed);
        negates_member = negates_member || std::ranges::binary_search(members, literal.relation);
      }
    }
  }
  return {all.changed, negates_member ? all.changed : all.shrunk};
}

bool Continuation::start(std::span<const std::size_t> members) {
  inputs_ = history_of_inputs(members);
  bool has_work = false;
  for (const std::size_t member : members) {
    if (Contents* const kept = kept_of(member)) {
      const std::optional<Time> complete_at = std::exchange(kept->complete_at, std::nullopt);
      if (complete_at && inputs_.shrunk <= *complete_at) {
        since_[member] = complete_at;
        histories_[member] = kept->history;
      } else {
        kept->clear(now_);
      }
    }
    has_work = has_work || !continues(member) || since_[member] < inputs_.changed;
  }
  return has_work;
}

void Continuation::add(const Rule& rule, Recursion& recursion) const {
  if (const std::optional<Time> since = since_[rule.head.relation]) {
    recursion.add_readers(rule);
    run_on_gains(rule, *since, recursion);
    return;
  }
  recursion.add(rule);
  // The rows that a member starts with are never handed on.
  if (std::ranges::any_of(rule.positive, [&](const Literal& literal) {
        return recursion.has_member(literal.relation) && continues(literal.relation);
      })) {
    recursion.run_once({&rule}, {});
  }
}

void Continuation::run_on_gains(const Rule& rule, Time since, Recursion& recursion) const {
  std::vector<std::pair<std::size_t, Buffer<Slice>>> gains;
  for (std::size_t atom = 0; atom < rule.positive.size(); ++atom) {
    const std::size_t relation = rule.positive[atom].relation;
    if (histories_[relation].changed <= since) {
      continue;
    }
    const Contents* const kept = relations_[relation].declared().kept;
    auto gained = kept == nullptr ? std::nullopt : kept->log.gained_after(since);
    if (!gained) {
      recursion.run_once({&rule}, {});
      return;
    }
    gains.emplace_back(atom, std::move(*gained));
  }
  for (const auto& [atom, gained] : gains) {
    recursion.run_once({&rule, atom}, gained);
  }
}

void Continuation::finish(std::span<const std::size_t> members) {
  for (const std::size_t member : members) {
    Contents* const kept = kept_of(member);
    // One that continued has noted its own gains. Without any, its readers need not run.
    histories_[member] = kept != nullptr && continues(member) ? kept->history : inputs_;
    if (kept != nullptr) {
      kept->history = histories_[member];
      kept->complete_at = now_;
    }
  }
}

}  // namespace udl::datalog
