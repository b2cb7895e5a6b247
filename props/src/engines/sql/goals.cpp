// All that the goal reads is copied to temporary tables before anything changes. An abort is data
// and not an error, since a shell may go on after an error: each change is made only if there is
// no obstacle.
#include "props/src/engines/sql/goals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace udl::engines {
namespace {

/// That rows `a` and `b` are the same fact.
std::string same_fact(std::size_t arity, const std::string& a, const std::string& b) {
  Texts equalities;
  for (const auto& column : columns(arity)) {
    equalities.push_back(fmt::format("{0}.{2} = {1}.{2}", a, b, column));
  }
  return connected(equalities, "AND");
}

class TransactionWriter {
 public:
  TransactionWriter(const Store& store, Catalog& catalog, const Relation& goal)
      : store_(store), catalog_(catalog), goal_(goal) {}

  std::string write(const Marking& marking, bool checks_universe) {
    const Query& query = marking.query;
    text_ = fmt::format("-- {}\n{};\n", rule_text(store_, goal_.definitions[0].rule),
                        catalog_.dialect() == Dialect::Postgres
                            ? "START TRANSACTION ISOLATION LEVEL SERIALIZABLE"
                        : query.slots.empty() ? "BEGIN"
                                              : "BEGIN IMMEDIATE");
    for (const View& stage : marking.stages) {
      fill(stage.name, stage.query.columns, stage.query.text);
    }
    const std::string marked = temporary("marked", query.columns, query.text);
    collect_updates(marked, query.slots);
    Texts obstacles = conflicts();
    if (checks_universe) {
      std::ranges::copy(strangers(), std::back_inserter(obstacles));
    }
    std::string clear = "1 = 1";
    if (obstacles.empty()) {
      text_ += "SELECT 'commit';\n";
    } else {
      const auto table = temporary("obstacles", columns(2), united(obstacles, 2));
      clear = fmt::format("NOT EXISTS (SELECT 1 FROM {})", table);
      text_ += fmt::format("SELECT 'abort', c1, c2 FROM {} ORDER BY c1, c2;\n", table);
      text_ += fmt::format("SELECT 'commit' WHERE {};\n", clear);
    }
    apply_updates(obstacles.empty() ? "" : "\n  AND " + clear);
    const auto values = goal_.arity > 0 ? comma_list(columns(goal_.arity)) : "";
    text_ += fmt::format(
        "SELECT DISTINCT 'answer'{} FROM {}{}{};\n", values.empty() ? "" : ", " + values, marked,
        obstacles.empty() ? "" : " WHERE " + clear, values.empty() ? "" : " ORDER BY " + values);
    return text_ + cleanup_ + "COMMIT;\n";
  }

 private:
  std::string temporary(std::string_view role, const Texts& names, const std::string& query) {
    auto name = catalog_.claim(fmt::format("{}_{}", plain_name(store_, goal_.predicate), role));
    fill(name, names, query);
    return name;
  }

  void fill(const std::string& name, const Texts& names, const std::string& query) {
    const bool needs_index = catalog_.dialect() == Dialect::Sqlite;
    text_ += fmt::format("CREATE TEMPORARY TABLE {0} ({1} TEXT{2});\nINSERT INTO {0}\n  {3};\n",
                         name, fmt::join(names, " TEXT, "),
                         needs_index ? ", UNIQUE (" + comma_list(names) + ")" : "", query);
    cleanup_ += fmt::format("DROP TABLE {};\n", name);
  }

  void collect_updates(const std::string& marked, const std::vector<Slot>& slots) {
    for (const Symbol predicate : catalog_.stored()) {
      for (const Kind sign : {Kind::Delete, Kind::Insert}) {
        Texts sources;
        for (const Slot& slot : slots) {
          if (slot.kind == UpdateKind{sign, predicate}) {
            sources.push_back(fmt::format("SELECT DISTINCT {} FROM {} WHERE {} IS NOT NULL",
                                          comma_list(slot.cells), marked, slot.cells[0]));
          }
        }
        if (!sources.empty()) {
          const Texts names = columns(catalog_.table(predicate).arity);
          const auto role = fmt::format("{}_{}", sign == Kind::Insert ? "insert" : "delete",
                                        store_.text(predicate));
          asked_[{sign, predicate}] = temporary(role, names, united(sources, names.size()));
        }
      }
    }
  }

  Texts conflicts() {
    Texts queries;
    for (const Symbol predicate : catalog_.stored()) {
      const auto inserted = asked_.find({Kind::Insert, predicate});
      const auto deleted = asked_.find({Kind::Delete, predicate});
      if (inserted != asked_.end() && deleted != asked_.end()) {
        queries.push_back(
            fmt::format("SELECT DISTINCT 'conflict', {} FROM {} AS i, {} AS d WHERE {}",
                        catalog_.literal(store_.text(predicate)), inserted->second, deleted->second,
                        same_fact(catalog_.table(predicate).arity, "i", "d")));
      }
    }
    return queries;
  }

  Texts strangers() {
    Texts queries;
    for (const Symbol predicate : catalog_.stored()) {
      const Table& table = catalog_.table(predicate);
      Texts ways;
      for (const auto& cell : columns(table.arity)) {
        ways.push_back(fmt::format("{} NOT IN (SELECT c1 FROM {})", cell, catalog_.use_domain()));
      }
      if (table.arity > 0) {
        queries.push_back(fmt::format("SELECT DISTINCT 'outside-universe', {} FROM {} WHERE {}",
                                      catalog_.literal(store_.text(predicate)), table.name,
                                      connected(ways, "OR")));
      }
    }
    return queries;
  }

  void apply_updates(const std::string& proviso) {
    for (const Symbol predicate : catalog_.stored()) {
      const Table& table = catalog_.table(predicate);
      const std::string all = comma_list(columns(table.arity));
      if (const auto rows = asked_.find({Kind::Delete, predicate}); rows != asked_.end()) {
        text_ += fmt::format("DELETE FROM {0} WHERE ({1}) IN (SELECT {1} FROM {2}){3};\n",
                             table.name, all, rows->second, proviso);
      }
      if (const auto rows = asked_.find({Kind::Insert, predicate}); rows != asked_.end()) {
        text_ += fmt::format(
            "INSERT INTO {0} ({1}) SELECT {1} FROM {2} AS i\n"
            "  WHERE NOT EXISTS (SELECT 1 FROM {0} AS t WHERE {3}){4};\n",
            table.name, all, rows->second, same_fact(table.arity, "t", "i"), proviso);
      }
    }
  }

  const Store& store_;
  Catalog& catalog_;
  const Relation& goal_;
  std::map<UpdateKind, std::string> asked_;
  std::string text_;
  std::string cleanup_;
};

}  // namespace

std::string transaction_for(const Store& store, Catalog& catalog, const Relation& goal,
                            const Marking& marking, bool checks_universe) {
  return TransactionWriter(store, catalog, goal).write(marking, checks_universe);
}

}  // namespace udl::engines
