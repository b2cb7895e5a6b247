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

/// A relation is suspect past the size of the facts, and in good time before the limit on rows.
std::size_t suspect_size(const Plan& plan, const Limits& limits) {
  std::size_t rows = std::size_t{1} << 14U;
  for (const datalog::Relation& relation : plan.core.relations) {
    rows += relation.facts == nullptr ? 0 : relation.facts->size();
  }
  return std::min(rows, limits.max_rows / 8);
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
  std::optional<Symbol> undemanded{};
  /// It may derive one row for so many of the suspect relation.
  std::size_t handicap = 1;
  /// The size of that relation past which it is tried again.
  std::size_t next_turn = 0;
};

bool finishes(Store& store, const Rival& rival, const Limits& limits, std::size_t suspect_rows,
              Callback<void(Attempt&)> evaluate) {
  Limits allowed = limits;
  allowed.max_rows = std::min(suspect_rows / rival.handicap, limits.max_rows);
  try {
    Attempt attempt(store, rival.request, rival.undemanded, std::move(allowed));
    evaluate(attempt);
    return true;
  } catch (const LimitReached&) {
    limits.check_time("the evaluation");
    return false;
  }
}

}  // namespace

Attempt::Attempt(Store& store, const Request& request, std::optional<Symbol> undemanded,
                 Limits allowed)
    : limits(std::move(allowed)),
      adorned(adorn(store, request.analysis, request.roots, undemanded, limits)),
      universe(universe_rows(request.analysis)),
      sets(store, request.conflicts, limits),
      plan(make_plan(store, request.analysis.flat, adorned, universe, sets)) {}

void attempt_plans(Store& store, const Request& request, const Limits& limits,
                   Callback<void(Attempt&)> evaluate) {
  Attempt first(store, request, std::nullopt, limits);
  const std::size_t suspect = suspect_size(first.plan, limits);
  const auto watch = [&](datalog::RelationId relation, Rival& rival) {
    first.plan.core.relations[index_of(relation)].watch = [&](std::size_t rows) {
      if (rows > std::max(suspect, rival.next_turn)) {
        rival.next_turn = 4 * rows;
        if (finishes(store, rival, limits, rows, evaluate)) {
          throw Overtaken();
        }
      }
    };
  };
  // A row with an update set costs many times as much as a plain one.
  Rival exact{.request = {request.analysis, request.exact_roots}, .handicap = 32};
  std::map<Symbol, Rival> wholes;
  for (std::size_t index = 0; index < first.adorned.versions.size(); ++index) {
    const Version& version = first.adorned.versions[index];
    const Symbol predicate = version.predicate;
    if (can_run_away(version, request.analysis)) {
      const Rival whole{.request = request, .undemanded = predicate, .handicap = 2};
      watch(first.plan.asked.at(index), wholes.try_emplace(predicate, whole).first->second);
    }
    if (!request.exact_roots.empty() &&
        counts_inconsistent_derivations(version, request.analysis)) {
      watch(Plan::relation_of(index), exact);
    }
  }
  try {
    evaluate(first);
  } catch (const Overtaken&) {
    return;
  }
}

}  // namespace udl::engine
