// A view is the union of its rules. Linear recursion is WITH RECURSIVE, which allows one relation
// only, so mutually recursive predicates share one, with a column that tells them apart.
#include "props/src/engines/sql/views.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "props/src/engines/sql/select.hpp"

namespace udl::engines {
namespace {

// PostgreSQL's limit. SQLite's is 2000.
constexpr std::size_t most_columns = 1600;
// SQLite's limit on one UNION is 500, and recursive members cannot be grouped.
constexpr std::size_t most_recursive_rules = 400;

void append_texts(Texts& texts, const Texts& more) {
  texts.insert(texts.end(), more.begin(), more.end());
}

/// The cells of `select` in the order of the query's slots. Adds the slots that those lack.
std::map<std::size_t, Texts> place_slots(const Select& select, Query& query) {
  std::map<std::size_t, Texts> placed;
  for (const Slot& slot : select.slots) {
    std::size_t index = 0;
    while (index < query.slots.size() &&
           (query.slots[index].kind != slot.kind || placed.contains(index))) {
      ++index;
    }
    if (index == query.slots.size()) {
      query.slots.push_back(
          {slot.kind, columns(slot.cells.size(), fmt::format("u{}_", index + 1))});
      append_texts(query.columns, query.slots.back().cells);
    }
    placed[index] = slot.cells;
  }
  return placed;
}

std::vector<View> plain_views(const Store& store, Catalog& catalog, const Relation& relation,
                              const Limits& limits) {
  const Query query = query_for(store, catalog, relation, limits);
  RowSource& table = catalog.source(relation.predicate);
  if (query.slots.empty()) {
    return {{table.name, query}};
  }
  table.slots = query.slots;
  table.marked_name =
      catalog.claim(fmt::format("{}_updates", plain_name(store, relation.predicate)));
  const Texts arguments = columns(relation.arity);
  const auto text =
      fmt::format("SELECT DISTINCT {} FROM {}", comma_list(arguments), table.marked_name);
  return {{table.marked_name, query}, {table.name, {arguments, text, {table.marked_name}}}};
}

class RecursionWriter {
 public:
  RecursionWriter(const Store& store, Catalog& catalog, const Component& component)
      : store_(store),
        catalog_(catalog),
        component_(component),
        shared_(component.relations.size() > 1),
        stem_(plain_name(store, component.relations[0].predicate)),
        closure_(catalog.claim(stem_ + "_closure")),
        columns_(columns(std::ranges::max(component.relations, {}, &Relation::arity).arity)) {
    if (shared_) {
      columns_.emplace_back("tag");
    }
  }

  std::vector<View> write(const Limits& limits) {
    Query query{.columns = columns_, .text = "SELECT * FROM " + closure_, .with = with(limits)};
    query.reads = catalog_.take_reads();
    if (!shared_) {
      return {{catalog_.source(component_.relations[0].predicate).name, query}};
    }
    const std::string all = catalog_.claim(stem_ + "_and_others");
    std::vector<View> views{{all, query}};
    for (const Relation& relation : component_.relations) {
      const Texts arguments = columns(relation.arity);
      const auto text = fmt::format("SELECT {} FROM {} WHERE tag = {}", comma_list(arguments), all,
                                    tag_of(relation));
      views.push_back({catalog_.source(relation.predicate).name, {arguments, text, {all}}});
    }
    return views;
  }

 private:
  [[nodiscard]] std::string tag_of(const Relation& relation) const {
    return shared_ ? catalog_.literal(plain_name(store_, relation.predicate)) : "";
  }

  std::string member(const Relation& relation, const Definition& definition, const Limits& limits) {
    Select select = select_of(store_, catalog_, definition, limits);
    select.cells.resize(columns_.size(), "''");
    if (shared_) {
      select.cells.back() = tag_of(relation);
    }
    if (catalog_.dialect() == Dialect::Postgres) {
      // All rules must agree on type and collation. The default yields to that of any column, so
      // that column's index stays of use.
      for (std::string& cell : select.cells) {
        cell = fmt::format("CAST({} AS TEXT) COLLATE \"default\"", cell);
      }
    }
    return "SELECT " + comma_list(select.cells) + select.clauses;
  }

  std::string with(const Limits& limits) {
    // PostgreSQL lets a query mention itself once, so several rules read it under another name.
    std::size_t recursive_rules = 0;
    for (const Relation& relation : component_.relations) {
      for (const Definition& definition : relation.definitions) {
        recursive_rules += component_.call_in(store_, definition) ? 1U : 0U;
        if (catalog_.dialect() == Dialect::Sqlite && recursive_rules > most_recursive_rules) {
          refuse(
              store_, definition.rule,
              fmt::format("SQLite takes at most {} rules in one recursion", most_recursive_rules));
        }
      }
    }
    const bool renamed = catalog_.dialect() == Dialect::Postgres && recursive_rules > 1;
    const std::string source = renamed ? catalog_.claim(stem_ + "_so_far") : closure_;
    const auto [bases, steps] = members(source, limits);
    std::string step = fmt::to_string(fmt::join(steps, "\n  UNION\n  "));
    if (renamed) {
      step = fmt::format("(WITH {} AS (SELECT * FROM {})\n  {})", source, closure_, step);
    }
    return fmt::format("WITH RECURSIVE {0} ({1}) AS (\n  {2}\n  UNION\n  {3}\n  ) ", closure_,
                       comma_list(columns_), united(bases, columns_.size()), step);
  }

  /// The rules without and with a recursive call, which reads `source`.
  std::pair<Texts, Texts> members(const std::string& source, const Limits& limits) {
    std::map<Symbol, RowSource> views;
    for (const Relation& relation : component_.relations) {
      views[relation.predicate] = std::exchange(catalog_.source(relation.predicate),
                                                {source, relation.arity, tag_of(relation)});
    }
    Texts bases;
    Texts steps;
    for (const Relation& relation : component_.relations) {
      for (const Definition& definition : relation.definitions) {
        (component_.call_in(store_, definition) ? steps : bases)
            .push_back(member(relation, definition, limits));
      }
    }
    for (auto& [predicate, view] : views) {
      catalog_.source(predicate) = std::move(view);
    }
    return {bases, steps};
  }

  const Store& store_;
  Catalog& catalog_;
  const Component& component_;
  bool shared_;
  std::string stem_;
  std::string closure_;
  Texts columns_;
};

}  // namespace

Query query_for(const Store& store, Catalog& catalog, const Relation& relation,
                const Limits& limits) {
  Query query{.columns = columns(relation.arity)};
  std::vector<std::pair<Select, std::map<std::size_t, Texts>>> rules;
  for (const Definition& definition : relation.definitions) {
    const Select select = select_of(store, catalog, definition, limits);
    rules.emplace_back(select, place_slots(select, query));
    if (query.columns.size() > most_columns) {
      refuse(store, definition.rule,
             fmt::format("its arguments and updates need more than {} columns", most_columns));
    }
  }
  Texts members;
  for (auto& [select, placed] : rules) {
    for (std::size_t i = 0; i < query.slots.size(); ++i) {
      append_texts(select.cells,
                   placed.contains(i) ? placed[i] : Texts(query.slots[i].cells.size(), "NULL"));
    }
    members.push_back((rules.size() == 1 ? "SELECT DISTINCT " : "SELECT ") +
                      comma_list(select.cells) + select.clauses);
  }
  query.text = united(std::move(members), query.columns.size());
  query.reads = catalog.take_reads();
  return query;
}

std::vector<View> views_for(const Store& store, Catalog& catalog,
                            std::span<const Component> components, const Limits& limits) {
  std::vector<View> views;
  for (const Component& component : components) {
    std::ranges::move(component.recursive
                          ? RecursionWriter(store, catalog, component).write(limits)
                          : plain_views(store, catalog, component.relations[0], limits),
                      std::back_inserter(views));
  }
  return views;
}

std::string create_view(const Store& store, const View& view) {
  Texts legend;
  for (const Slot& slot : view.query.slots) {
    legend.push_back(fmt::format("{}{}({})", slot.kind.first == Kind::Insert ? '+' : '-',
                                 store.text(slot.kind.second), comma_list(slot.cells)));
  }
  return (legend.empty() ? "" : "-- Each answer with its updates: " + comma_list(legend) + "\n") +
         fmt::format("CREATE VIEW {} ({}) AS\n  {}{};\n", view.name, comma_list(view.query.columns),
                     view.query.with, view.query.text);
}

}  // namespace udl::engines
