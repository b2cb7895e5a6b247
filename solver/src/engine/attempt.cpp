#include "solver/src/engine/attempt.hpp"

#include <algorithm>
#include <exception>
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

/// A demand is suspect past the size of the facts, and in good time before the limit on rows.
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
  const auto succeeds_whole = [&](Symbol predicate, std::size_t rows) {
    Limits allowed = limits;
    allowed.max_rows = std::min(rows, limits.max_rows);
    try {
      Attempt whole(store, request, predicate, std::move(allowed));
      evaluate(whole);
      return true;
    } catch (const LimitReached&) {
      limits.check_time("the evaluation");
      return false;
    }
  };
  Attempt first(store, request, std::nullopt, limits);
  const std::size_t suspect = suspect_size(first.plan, limits);
  for (const auto& [index, relation] : first.plan.asked) {
    if (const Version& version = first.adorned.versions[index];
        can_run_away(version, request.analysis)) {
      first.plan.core.relations[index_of(relation)].watch =
          [&, predicate = version.predicate, tolerated = suspect](std::size_t rows) mutable {
            if (rows <= tolerated) {
              return;
            }
            tolerated = 4 * rows;
            if (succeeds_whole(predicate, rows / 2)) {
              throw Overtaken();
            }
          };
    }
  }
  try {
    evaluate(first);
  } catch (const Overtaken&) {
    return;
  }
}

}  // namespace udl::engine
