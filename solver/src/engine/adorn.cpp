#include "solver/src/engine/adorn.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace udl::engine {
namespace {

/// The predicates that are computed whole, with what they carry. Every call of one reads that.
using Wholes = std::set<std::pair<Symbol, Carried>>;

class Adorner {
 public:
  Adorner(const Store& store, Analysis& analysis, Wholes& wholes,
          const std::set<Symbol>& undemanded, const Limits& limits)
      : store_(store),
        analysis_(analysis),
        wholes_(wholes),
        undemanded_(undemanded),
        limits_(limits) {}

  Adorned run(std::span<const Root> roots) && {
    for (const Root& root : roots) {
      const Demand whole{Adornment(store_.children(root.atom).size())};
      adorned_.roots.push_back(number({store_.predicate(root.atom), whole, root.carried}));
    }
    for (std::size_t version = 0; version < adorned_.versions.size(); ++version) {
      const Symbol predicate = adorned_.versions[version].predicate;
      for (const std::size_t rule : analysis_.dependencies.rules_of(predicate)) {
        adorn_rule(rule, version);
      }
    }
    return std::move(adorned_);
  }

 private:
  void adorn_rule(std::size_t rule, std::size_t version) {
    const Version caller = adorned_.versions[version];
    AdornedRule adorned{rule, version,
                        order_body(store_, analysis_, analysis_.flat.rules[rule], caller.demand)};
    for (const Step& step : adorned.order.steps) {
      const bool stored = !analysis_.dependencies.is_intensional(store_.predicate(step.atom));
      adorned.reads.push_back(stored ? std::nullopt : std::optional(number(callee(caller, step))));
    }
    constexpr std::string_view work = "the plan for the goal";
    limits_.check_time(work);
    limits_.check_size(adorned_.versions.size(), work);
    adorned_.rules.push_back(std::move(adorned));
  }

  Version callee(const Version& caller, const Step& step) {
    const Symbol predicate = store_.predicate(step.atom);
    Version version{predicate, step.demand, {}};
    if (step.negated || analysis_.flat.testers.contains(caller.predicate)) {
      version.carried.predicates = analysis_.reach.contested_by(predicate);
    } else if (caller.carried.any()) {
      version.carried.predicates =
          intersection(caller.carried.predicates, analysis_.reach.updated_by(predicate));
      version.carried.only_conflicts = version.carried.any() && caller.carried.only_conflicts;
    }
    if (wholes_.contains({predicate, version.carried}) || is_asked_too_many_ways(version)) {
      version.demand = {Adornment(step.demand.bound.size())};
    } else if (const auto twin = twin_for(predicate, step.demand)) {
      version.predicate = *twin;
    }
    if (undemanded_.contains(version.predicate)) {
      version.demand = {Adornment(step.demand.bound.size())};
    }
    return version;
  }

  /// A predicate of arity n can be called in 2^n ways. Past a few, the whole is the cheaper.
  bool is_asked_too_many_ways(const Version& version) {
    constexpr std::size_t most_versions = 32;
    return versions_of_[version.predicate] >= most_versions && !numbers_.contains(version) &&
           analysis_.safety.is_safe({version.predicate, Adornment(version.demand.bound.size())});
  }

  /// A twin walks from each start apart, so it pays only if the starts are few.
  std::optional<Symbol> twin_for(Symbol predicate, const Demand& demand) {
    const auto twin = analysis_.flat.twins.find(predicate);
    if (!demand.pinned || twin == analysis_.flat.twins.end() ||
        twin->second.start != demand.bound ||
        !analysis_.safety.is_safe({twin->second.predicate, demand.bound})) {
      return std::nullopt;
    }
    return twin->second.predicate;
  }

  std::size_t number(const Version& version) {
    const auto [entry, is_new] = numbers_.try_emplace(version, adorned_.versions.size());
    if (is_new) {
      adorned_.versions.push_back(version);
      ++versions_of_[version.predicate];
      // An unsafe whole lists the universe, which no narrower call should be made to wait for.
      if (!any_bound(version.demand.bound) &&
          analysis_.safety.is_safe({version.predicate, version.demand.bound})) {
        wholes_.emplace(version.predicate, version.carried);
      }
    }
    return entry->second;
  }

  const Store& store_;
  Analysis& analysis_;
  Wholes& wholes_;
  const std::set<Symbol>& undemanded_;
  const Limits& limits_;
  std::map<Version, std::size_t> numbers_;
  std::map<Symbol, std::size_t> versions_of_;
  Adorned adorned_;
};

}  // namespace

// A narrow call may be met before the call that wants the whole, so the first pass finds the
// wholes.
Adorned adorn(const Store& store, Analysis& analysis, std::span<const Root> roots,
              const std::set<Symbol>& undemanded, const Limits& limits) {
  Wholes wholes;
  Adorned first = Adorner(store, analysis, wholes, undemanded, limits).run(roots);
  const bool any_demand = std::ranges::any_of(
      first.versions, [](const Version& version) { return any_bound(version.demand.bound); });
  return any_demand ? Adorner(store, analysis, wholes, undemanded, limits).run(roots) : first;
}

}  // namespace udl::engine
