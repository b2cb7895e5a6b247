#include "solver/src/engine/body_order.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "kernel/src/clauses.hpp"
#include "kernel/src/terms.hpp"

namespace udl::engine {
namespace {

/// Why an atom should come next, best first.
enum class Merit : std::uint8_t {
  FocusedFacts,
  FocusedCall,
  SmallFacts,
  Facts,
  SafeCall,
  UnsafeCall
};

class Orderer {
 public:
  Orderer(const Store& store, Analysis& analysis, std::size_t small_size)
      : store_(store),
        analysis_(analysis),
        small_size_(small_size),
        bound_(store, truth),
        focused_(store, truth),
        pinned_(store, truth) {}

  BodyOrder run(const Rule& rule, const Demand& demand) && {
    const std::vector<Term> given = bound_arguments(store_.children(rule.head), demand.bound);
    bound_.bind(given);
    focused_.bind(given);
    if (demand.pinned) {
      pinned_.bind(given);
    }
    for (std::vector<Term> waiting = rule.body.atoms; !waiting.empty();) {
      const auto next =
          std::ranges::min_element(waiting, {}, [&](Term atom) { return rank(atom); });
      add_positive(*next);
      waiting.erase(next);
    }
    order_.enumerated = free_variables(store_, parts_of(rule));
    std::erase_if(order_.enumerated, [&](Term variable) { return bound_.is_bound(variable); });
    bound_.bind(order_.enumerated);
    for (const Term atom : subterms(store_, rule.body.test, Kind::Atom)) {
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
    const bool focused = any_bound(focused_.adornment(arguments));
    if (!analysis_.dependencies.is_intensional(predicate)) {
      const Rows* const facts = analysis_.flat.facts_of(predicate);
      const bool small = facts == nullptr || facts->size() <= small_size_;
      return focused ? Merit::FocusedFacts : small ? Merit::SmallFacts : Merit::Facts;
    }
    if (!analysis_.safety.is_safe({predicate, bound_.adornment(arguments)})) {
      return Merit::UnsafeCall;
    }
    return focused ? Merit::FocusedCall : Merit::SafeCall;
  }

  void add_positive(Term atom) {
    const auto arguments = store_.children(atom);
    const Merit reason = merit(atom);
    Step& step = order_.steps.emplace_back(step_for(atom));
    step.focused = reason <= Merit::SmallFacts;
    bound_.bind(arguments);
    if (step.focused) {
      focused_.bind(arguments);
    }
    if (reason == Merit::SmallFacts) {
      pinned_.bind(arguments);
    }
  }

  Step step_for(Term atom) {
    const auto arguments = store_.children(atom);
    const Adornment focused = focused_.adornment(arguments);
    if (!analysis_.safety.is_safe({store_.predicate(atom), focused})) {
      return {.atom = atom, .demand = {bound_.adornment(arguments)}, .wide = true};
    }
    const bool pinned = any_bound(focused) && pinned_.adornment(arguments) == focused;
    return {.atom = atom, .demand = {focused, pinned}};
  }

  const Store& store_;
  Analysis& analysis_;
  std::size_t small_size_;
  Bindings bound_;
  Bindings focused_;
  Bindings pinned_;
  BodyOrder order_;
};

}  // namespace

BodyOrder order_body(const Store& store, Analysis& analysis, const Rule& rule, const Demand& demand,
                     std::size_t small_size) {
  return Orderer(store, analysis, small_size).run(rule, demand);
}

}  // namespace udl::engine
