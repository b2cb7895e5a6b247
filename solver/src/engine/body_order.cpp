#include "solver/src/engine/body_order.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::engine {
namespace {

/// Why an atom should come next, best first.
enum class Merit : std::uint8_t { FocusedFacts, FocusedCall, Narrow, Facts, SafeCall, UnsafeCall };

class Orderer {
 public:
  Orderer(const Store& store, Analysis& analysis, const Rule& rule, const Demand& demand)
      : store_(store),
        analysis_(analysis),
        rule_(rule),
        bound_(store, truth),
        focused_(store, truth),
        pinned_(store, truth),
        pinned_by_caller_(store, truth) {
    const std::vector<Term> given = bound_arguments(store.children(rule.head), demand.bound);
    bound_.bind(given);
    focused_.bind(given);
    if (demand.pinned) {
      pinned_.bind(given);
      pinned_by_caller_.bind(given);
    }
  }

  BodyOrder run() && {
    for (std::vector<Term> waiting = rule_.body.atoms; !waiting.empty();) {
      const auto next =
          std::ranges::min_element(waiting, {}, [&](Term atom) { return rank(atom); });
      add_positive(*next);
      waiting.erase(next);
    }
    order_.enumerated = free_variables(store_, parts_of(rule_));
    std::erase_if(order_.enumerated, [&](Term variable) { return bound_.is_bound(variable); });
    bound_.bind(order_.enumerated);
    for (const Term atom : subterms(store_, rule_.body.test, Kind::Atom)) {
      order_.steps.push_back(step_for(atom));
      order_.steps.back().negated = true;
    }
    return std::move(order_);
  }

 private:
  /// Among equals, the atom with the most focused arguments.
  std::pair<Merit, std::ptrdiff_t> rank(Term atom) {
    return {merit(atom), -std::ranges::count(focused_.adornment(store_.children(atom)), true)};
  }

  Merit merit(Term atom) {
    const Symbol predicate = store_.predicate(atom);
    const auto arguments = store_.children(atom);
    const bool is_call = analysis_.dependencies.is_intensional(predicate);
    if (!analysis_.safety.is_safe({predicate, bound_.adornment(arguments)})) {
      return Merit::UnsafeCall;
    }
    if (any_bound(focused_.adornment(arguments))) {
      return is_call ? Merit::FocusedCall : Merit::FocusedFacts;
    }
    if (analysis_.narrowness.is_narrow(predicate)) {
      return Merit::Narrow;
    }
    return is_call ? Merit::SafeCall : Merit::Facts;
  }

  void add_positive(Term atom) {
    const auto arguments = store_.children(atom);
    const Merit reason = merit(atom);
    Step& step = order_.steps.emplace_back(step_for(atom));
    step.focused = reason <= Merit::Narrow;
    bound_.bind(arguments);
    if (!step.focused) {
      return;
    }
    focused_.bind(arguments);
    if ((reason == Merit::Narrow || any_bound(pinned_.adornment(arguments))) &&
        !analysis_.narrowness.can_spread(store_.predicate(atom))) {
      pinned_.bind(arguments);
    }
  }

  /// A recursive call that is told new values would be told more in every round.
  [[nodiscard]] const Bindings& pinned_for(Symbol callee) const {
    const Dependencies& dependencies = analysis_.dependencies;
    const bool recursive =
        dependencies.is_intensional(callee) &&
        dependencies.stratum_of(callee) == dependencies.stratum_of(store_.predicate(rule_.head));
    return recursive ? pinned_by_caller_ : pinned_;
  }

  Step step_for(Term atom) {
    const auto arguments = store_.children(atom);
    const Adornment focused = focused_.adornment(arguments);
    if (!analysis_.safety.is_safe({store_.predicate(atom), focused})) {
      return {.atom = atom, .demand = {bound_.adornment(arguments)}, .wide = true};
    }
    const bool pinned =
        any_bound(focused) && pinned_for(store_.predicate(atom)).adornment(arguments) == focused;
    return {.atom = atom, .demand = {focused, pinned}};
  }

  const Store& store_;
  Analysis& analysis_;
  const Rule& rule_;
  Bindings bound_;
  Bindings focused_;
  Bindings pinned_;
  Bindings pinned_by_caller_;
  BodyOrder order_;
};

}  // namespace

BodyOrder order_body(const Store& store, Analysis& analysis, const Rule& rule,
                     const Demand& demand) {
  return Orderer(store, analysis, rule, demand).run();
}

}  // namespace udl::engine
