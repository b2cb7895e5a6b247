// Reads the views where that repeats little, since a database can push the goal's constants into
// them.
#include "props/src/engines/sql/marking.hpp"

#include <algorithm>
#include <map>

namespace udl::engines {
namespace {

constexpr std::size_t most_repeated_reads = 100;

/// How often the query comes to mention each table and view, counted no further than matters.
std::map<std::string, std::size_t> expansions(const Query& query, const std::vector<View>& views) {
  std::map<std::string, std::size_t> counts;
  const auto add = [&](const Texts& reads, std::size_t times) {
    for (const auto& name : reads) {
      counts[name] = std::min(counts[name] + times, 2 * most_repeated_reads);
    }
  };
  add(query.reads, 1);
  std::for_each(views.rbegin(), views.rend(), [&](const View& view) {
    if (const auto count = counts.find(view.name); count != counts.end()) {
      add(view.query.reads, count->second);
    }
  });
  return counts;
}

bool repeats_too_much(const Query& query, const std::vector<View>& views) {
  const auto counts = expansions(query, views);
  std::size_t repeated = 0;
  for (const View& view : views) {
    if (const auto count = counts.find(view.name); count != counts.end()) {
      repeated += (count->second - 1) * view.query.reads.size();
    }
  }
  return repeated > most_repeated_reads;
}

/// The same queries as the views, under names of their own. The catalog then leads to these.
std::vector<View> stages_for(const Store& store, Catalog& catalog, const Schema& schema,
                             const Limits& limits) {
  for (const Layer& layer : schema.layers) {
    for (const Relation& relation : layer.relations) {
      catalog.table(relation.predicate).name =
          catalog.claim(std::string(store.text(relation.predicate)) + "_rows");
    }
  }
  return views_for(store, catalog, schema.layers, limits);
}

}  // namespace

std::vector<Marking> markings_for(const Store& store, Catalog& catalog, const Schema& schema,
                                  const std::vector<View>& views, const Limits& limits) {
  std::vector<Marking> markings;
  for (const Relation& goal : schema.queries) {
    markings.push_back({.query = query_for(store, catalog, goal, limits)});
  }
  std::vector<View> stages;
  for (std::size_t i = 0; i < markings.size(); ++i) {
    if (!repeats_too_much(markings[i].query, views)) {
      continue;
    }
    if (stages.empty()) {
      stages = stages_for(store, catalog, schema, limits);
    }
    markings[i].query = query_for(store, catalog, schema.queries[i], limits);
    const auto needed = expansions(markings[i].query, stages);
    std::ranges::copy_if(stages, std::back_inserter(markings[i].stages),
                         [&](const View& stage) { return needed.contains(stage.name); });
  }
  return markings;
}

}  // namespace udl::engines
