#include "solver/src/engine/lookups.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "solver/src/engine/plan.hpp"
#include "solver/src/tuning.hpp"

namespace udl::engine {
namespace {

/// Where reading the table whole has become cheaper, it gives all the rows, and then no more.
datalog::Lookup lookup_in(Facts& facts, const Version& table) {
  return [&facts, table, found = std::optional<Rows>(),
          gave_all = false](const Rows& keys) mutable -> const Rows* {
    if (gave_all) {
      return nullptr;
    }
    found = facts.find(table.predicate, table.demand.bound, keys);
    gave_all = !found;
    return found ? &*found : facts.rows(table.predicate);
  };
}

}  // namespace

IndexPrefix best_prefix(std::span<const TableIndex> indexes, const Adornment& bound) {
  IndexPrefix best;
  bool best_is_unique = false;
  for (std::size_t at = 0; at < indexes.size(); ++at) {
    const auto& [arguments, unique] = indexes[at];
    const auto end = std::ranges::find_if(arguments, [&](std::size_t it) { return !bound[it]; });
    const std::size_t length =
        std::min(static_cast<std::size_t>(end - arguments.begin()), tuning::longest_lookup_key);
    const bool is_unique = unique && length == arguments.size();
    if (std::pair(is_unique, length) > std::pair(best_is_unique, best.length)) {
      best = {at, length};
      best_is_unique = is_unique;
    }
  }
  return best;
}

Adornment key_for(std::span<const TableIndex> indexes, const Adornment& bound) {
  const IndexPrefix prefix = best_prefix(indexes, bound);
  Adornment key(bound.size());
  for (std::size_t at = 0; at < prefix.length; ++at) {
    key[indexes[prefix.index].arguments[at]] = true;
  }
  return key;
}

void report_missing_indexes(Facts& facts, const Plan& plan) {
  for (const auto& [predicate, calls] : plan.scans) {
    if (std::ranges::all_of(calls, any_bound)) {
      for (const Adornment& bound : calls) {
        facts.lacks_index(predicate, bound);
      }
    }
  }
}

void supply_lookups(Facts& facts, Plan& plan) {
  for (const std::size_t index : plan.lookups) {
    datalog::Clause& clause = plan.core.clauses[index];
    clause.lookup = lookup_in(facts, *plan.version_of(clause.head.relation));
  }
}

}  // namespace udl::engine
