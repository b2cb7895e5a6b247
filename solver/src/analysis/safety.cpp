#include "solver/src/analysis/safety.hpp"

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl {

namespace {

/// Binding more never hurts, so if this call is safe, all calls of the predicate are. Trying it
/// first keeps the search from visiting exponentially many adornments.
Call with_nothing_bound(const Call& call) { return {call.predicate, Adornment(call.bound.size())}; }

}  // namespace

bool Safety::is_safe(const Call& call) {
  return !dependencies_.is_intensional(call.predicate) || decide(with_nothing_bound(call)) ||
         decide(call);
}

// Every call starts out safe. One that turns out not to be sends its callers back to be examined.
// They wait at the end of the queue, so that one examination serves for many such calls.
bool Safety::decide(const Call& call) {
  if (calls_.try_emplace(call).second) {
    pending_.push_back(call);
  }
  while (!pending_.empty()) {
    constexpr std::string_view work = "the analysis of which calls are safe";
    limits_.check_time(work);
    limits_.check_size(calls_.size(), work);
    const Call next = std::move(pending_.front());
    pending_.pop_front();
    examine(next);
  }
  return !calls_.at(call).fault;
}

std::optional<Obstacle> Safety::obstacle_in(const Body& body) {
  return find_obstacle(body, Bindings(store_, body.test), parts_of(body),
                       [this](const Call& call) { return is_safe(call); });
}

bool Safety::assume_safe(const Call& call, const Call& caller) {
  if (!dependencies_.is_intensional(call.predicate)) {
    return true;
  }
  const auto [entry, is_new] = calls_.try_emplace(call);
  if (is_new) {
    pending_.push_back(call);
  }
  State& state = entry->second;
  if (!state.fault && (state.callers.empty() || state.callers.back() != caller)) {
    state.callers.push_back(caller);
  }
  return !state.fault;
}

void Safety::examine(const Call& call) {
  State& state = calls_.at(call);
  state.is_pending = false;
  if (state.fault) {
    return;
  }
  const Judge assume = [&](const Call& made) {
    return assume_safe(with_nothing_bound(made), call) || assume_safe(made, call);
  };
  for (const std::size_t index : dependencies_.rules_of(call.predicate)) {
    const Rule& rule = rules_[index];
    Bindings bindings(store_, rule.body.test);
    bindings.bind(bound_arguments(store_.children(rule.head), call.bound));
    if (auto obstacle = find_obstacle(rule.body, std::move(bindings), parts_of(rule), assume)) {
      state.fault = Fault{index, std::move(*obstacle)};
      for (Call& caller : std::exchange(state.callers, {})) {
        if (!std::exchange(calls_.at(caller).is_pending, true)) {
          pending_.push_back(std::move(caller));
        }
      }
      return;
    }
  }
}

std::optional<Obstacle> Safety::find_obstacle(const Body& body, Bindings bindings,
                                              std::span<const Term> parts,
                                              const Judge& is_safe) const {
  const auto call_of = [&](Term atom) {
    return Call{store_.predicate(atom), bindings.adornment(store_.children(atom))};
  };
  // Extensional atoms go first, so that each call is tried with as much bound as can be.
  std::vector<Term> waiting = body.atoms;
  std::stable_partition(waiting.begin(), waiting.end(), [this](Term atom) {
    return !dependencies_.is_intensional(store_.predicate(atom));
  });
  waiting =
      bindings.bind_through(store_, waiting, [&](Term atom) { return is_safe(call_of(atom)); });
  if (!waiting.empty()) {
    return Obstacle{.blocked = {{waiting.front(), call_of(waiting.front())}}};
  }
  std::vector<Term> unbound = free_variables(store_, parts);
  std::erase_if(unbound, [&](Term variable) { return bindings.is_bound(variable); });
  if (!unbound.empty()) {
    return Obstacle{.unbound = std::move(unbound)};
  }
  for (const Term atom : subterms(store_, body.test, Kind::Atom)) {
    const Call call{store_.predicate(atom), Adornment(store_.children(atom).size(), true)};
    if (!is_safe(call)) {
      return Obstacle{.blocked = {{atom, call}}};
    }
  }
  return std::nullopt;
}

}  // namespace udl
