#include "solver/src/engine/sideways.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/engine/lookups.hpp"

namespace udl::engine {
namespace {

/// Why an atom should come next, best first.
enum class Merit : std::uint8_t {
  RestrictedFacts,
  RestrictedCall,
  Selective,
  /// A table with no index on its restricted arguments. Other atoms may yet give it a key.
  RestrictedScan,
  Facts,
  SafeCall,
  UnsafeCall
};

struct Rank {
  Merit merit{};
  /// Among equals, the atom with the most restricted arguments goes first, so this is negative.
  std::ptrdiff_t restricted = 0;
  std::size_t position = 0;

  friend auto operator<=>(const Rank&, const Rank&) = default;
};

class Orderer {
 public:
  Orderer(Analysis& analysis, const Selectivity& selectivity, const Rule& rule,
          const Demand& demand)
      : store_(analysis.store), analysis_(analysis), selectivity_(selectivity), rule_(rule) {
    bound_.bind(bound_arguments(store_.children(rule.head), demand.bound));
    restricted_ = bound_;
    if (demand.few) {
      few_ = few_from_caller_ = bound_;
    }
    for (std::size_t position = 0; position < rule.body.atoms.size(); ++position) {
      ranks_.push_back(rank(position));
      waiting_.insert(ranks_.back());
      for (const Term variable : store_.free_variables(rule.body.atoms[position])) {
        positions_of_[variable].push_back(position);
      }
    }
  }

  BodyOrder run() && {
    while (!waiting_.empty()) {
      analysis_.limits.check_time(planning_work);
      add_positive(waiting_.extract(waiting_.begin()).value());
    }
    order_.enumerated = free_variables(store_, parts_of(rule_));
    std::erase_if(order_.enumerated, [&](Term variable) { return bound_.is_bound(variable); });
    bound_.bind(order_.enumerated);
    for (const Term atom : subterms(store_, rule_.body.test, Kind::Atom)) {
      order_.negative.push_back(subgoal_for(atom));
    }
    return std::move(order_);
  }

 private:
  Rank rank(std::size_t position) {
    const Term atom = rule_.body.atoms[position];
    const Symbol predicate = store_.predicate(atom);
    const auto arguments = store_.children(atom);
    const auto restricted = std::ranges::count(restricted_.adornment(arguments), true);
    const bool is_call = analysis_.dependencies.is_intensional(predicate);
    Merit merit = is_call ? Merit::SafeCall : Merit::Facts;
    if (!analysis_.safety.is_safe({predicate, bound_.adornment(arguments)})) {
      merit = Merit::UnsafeCall;
    } else if (restricted > 0 && is_call) {
      merit = Merit::RestrictedCall;
    } else if (restricted > 0) {
      const auto table = selectivity_.tables.find(predicate);
      const bool scans = table != selectivity_.tables.end() && !table->second.empty() &&
                         best_prefix(table->second, restricted_.adornment(arguments)).length == 0;
      merit = scans ? Merit::RestrictedScan : Merit::RestrictedFacts;
    } else if (selectivity_.selective.contains(predicate)) {
      merit = Merit::Selective;
    }
    return {merit, -restricted, position};
  }

  void add_positive(const Rank& chosen) {
    const Term atom = rule_.body.atoms[chosen.position];
    const auto arguments = store_.children(atom);
    Subgoal& subgoal = order_.positive.emplace_back(subgoal_for(atom));
    subgoal.restricts = chosen.merit <= Merit::RestrictedScan;
    subgoal.is_selective = chosen.merit == Merit::Selective;
    std::set<std::size_t> affected;
    for (const Term variable : store_.free_variables(atom)) {
      if (!(subgoal.restricts ? restricted_ : bound_).is_bound(variable)) {
        affected.insert(positions_of_[variable].begin(), positions_of_[variable].end());
      }
    }
    bound_.bind(arguments);
    if (subgoal.restricts) {
      restricted_.bind(arguments);
      if ((subgoal.is_selective || any_bound(few_.adornment(arguments))) &&
          !selectivity_.above_recursion.contains(store_.predicate(atom))) {
        few_.bind(arguments);
      }
    }
    for (const std::size_t position : affected) {
      if (waiting_.erase(ranks_[position]) > 0) {
        waiting_.insert(ranks_[position] = rank(position));
      }
    }
  }

  Subgoal subgoal_for(Term atom) {
    const Symbol predicate = store_.predicate(atom);
    const auto arguments = store_.children(atom);
    if (!analysis_.passes.is_on(Pass::MagicSets) &&
        analysis_.safety.is_safe({predicate, Adornment(arguments.size())})) {
      return {.atom = atom, .demand = {Adornment(arguments.size())}};
    }
    const Adornment told = restricted_.adornment(arguments);
    if (!analysis_.safety.is_safe({predicate, told})) {
      return {.atom = atom, .demand = {bound_.adornment(arguments)}, .needs_all = true};
    }
    // A recursive call that is told new values would be told more in every round.
    const Bindings& few = is_recursive_call(analysis_, rule_, predicate) ? few_from_caller_ : few_;
    return {.atom = atom, .demand = {told, any_bound(told) && few.adornment(arguments) == told}};
  }

  const Store& store_;
  Analysis& analysis_;
  const Selectivity& selectivity_;
  const Rule& rule_;
  Bindings bound_;
  Bindings restricted_;
  Bindings few_;
  Bindings few_from_caller_;
  std::map<Term, std::vector<std::size_t>> positions_of_;
  std::vector<Rank> ranks_;
  std::set<Rank> waiting_;
  BodyOrder order_;
};

}  // namespace

BodyOrder order_body(Analysis& analysis, const Selectivity& selectivity, const Rule& rule,
                     const Demand& demand) {
  return Orderer(analysis, selectivity, rule, demand).run();
}

}  // namespace udl::engine
