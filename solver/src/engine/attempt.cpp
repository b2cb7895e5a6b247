#include "solver/src/engine/attempt.hpp"

#include <algorithm>
#include <exception>
#include <map>
#include <utility>

#include "udl/kernel/error.hpp"

namespace udl::engine {
namespace {

Rows universe_rows(const Analysis& analysis) {
  const auto constants = analysis.flat.source->universe.constants();
  return {1, {constants.begin(), constants.end()}};
}

/// Ends an evaluation whose result another attempt has found.
class Overtaken : public std::exception {};

/// A relation is suspect once it is well past the size of the facts.
std::size_t suspect_size(const Plan& plan) {
  std::size_t rows = std::size_t{1} << 14U;
  for (const datalog::Relation& relation : plan.core.relations) {
    rows += relation.facts == nullptr ? 0 : relation.facts->size();
  }
  return rows;
}

/// A demand on one argument has no more rows than there are constants.
bool can_run_away(const Version& version, Analysis& analysis) {
  const Adornment& bound = version.demand.bound;
  return std::ranges::count(bound, true) > 1 &&
         analysis.safety.is_safe({version.predicate, Adornment(bound.size())});
}

bool counts_inconsistent_derivations(const Version& version, const Analysis& analysis) {
  return !version.carried.any() && !analysis.reach.contested_by(version.predicate).empty();
}

struct Rival {
  Request request;
  /// It may derive one row for so many of the suspect relation.
  std::size_t handicap = 1;
  /// The size of that relation past which it is tried again.
  std::size_t next_turn = 0;
};

/// One attempt and its rivals, which may have rivals of their own.
class Race {
 public:
  Race(Store& store, Attempt& attempt, std::size_t suspect, Callback<void(Attempt&)> evaluate)
      : store_(store), attempt_(attempt), suspect_(suspect), evaluate_(evaluate) {}

  void run(const Request& request) {
    for (std::size_t version = 0; version < attempt_.adorned.versions.size(); ++version) {
      watch_demand(request, version);
      watch_derivations(request, version);
    }
    try {
      evaluate_(attempt_);
    } catch (const Overtaken&) {
      return;
    }
  }

 private:
  void watch_demand(const Request& request, std::size_t index) {
    const Version& version = attempt_.adorned.versions[index];
    if (can_run_away(version, request.analysis)) {
      Rival& whole = wholes_.try_emplace(version.predicate, Rival{request, 2}).first->second;
      whole.request.undemanded.insert(version.predicate);
      watch(attempt_.plan.asked.at(index), whole);
    }
  }

  void watch_derivations(const Request& request, std::size_t index) {
    if (!request.exact_root ||
        !counts_inconsistent_derivations(attempt_.adorned.versions[index], request.analysis)) {
      return;
    }
    if (!exact_) {
      // A row with an update set costs many times as much as a plain one.
      exact_.emplace(Rival{
          {request.analysis, {&*request.exact_root, 1}, {}, std::nullopt, request.undemanded}, 32});
    }
    watch(Plan::relation_of(index), *exact_);
  }

  void watch(datalog::RelationId relation, Rival& rival) {
    attempt_.plan.core.relations[index_of(relation)].watch = [this, &rival](std::size_t rows) {
      rows = std::min(rows, attempt_.limits.max_rows);
      if (rows > std::max(suspect_, rival.next_turn)) {
        rival.next_turn = 4 * rows;
        if (finishes(rival.request, rows / rival.handicap)) {
          throw Overtaken();
        }
      }
    };
  }

  [[nodiscard]] bool finishes(const Request& request, std::size_t rows) const {
    constexpr std::size_t few_rows = 1024;
    constexpr std::size_t steps_per_row = 32;
    constexpr std::size_t few_steps = std::size_t{1} << 20U;
    Limits allowed = attempt_.limits;
    allowed.max_rows = std::min(std::max(rows, few_rows), allowed.max_rows);
    try {
      Attempt rival(store_, request, std::move(allowed));
      rival.plan.core.max_steps = few_steps + steps_per_row * rows;
      Race(store_, rival, suspect_size(rival.plan), evaluate_).run(request);
      return true;
    } catch (const LimitReached&) {
      attempt_.limits.check_time("the evaluation");
      return false;
    }
  }

  Store& store_;
  Attempt& attempt_;
  std::size_t suspect_;
  Callback<void(Attempt&)> evaluate_;
  std::map<Symbol, Rival> wholes_;
  std::optional<Rival> exact_;
};

}  // namespace

Attempt::Attempt(Store& store, const Request& request, Limits allowed)
    : limits(std::move(allowed)),
      adorned(adorn(store, request.analysis, request.roots, request.undemanded, limits)),
      universe(universe_rows(request.analysis)),
      sets(store, request.conflicts, limits),
      plan(make_plan(store, request.analysis.flat, adorned, universe, sets)) {}

void attempt_plans(Store& store, const Request& request, const Limits& limits,
                   Callback<void(Attempt&)> evaluate) {
  Attempt first(store, request, limits);
  const std::size_t well_before_the_limit = limits.max_rows / 8;
  Race(store, first, std::min(suspect_size(first.plan), well_before_the_limit), evaluate)
      .run(request);
}

}  // namespace udl::engine
