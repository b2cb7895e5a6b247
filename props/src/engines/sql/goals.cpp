// All that the goal reads is copied to temporary tables before anything changes. The changes are
// then one statement, so that foreign keys are checked after all of them. That statement also
// stores the word `commit`, which is read after COMMIT, and so is there only if that succeeded.
//
// SQLite's shell goes on after an error unless it has -bail. A table whose query fails is never
// created, so all statements that depend on it fail too.
#include "props/src/engines/sql/goals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <set>

namespace udl::engines {
namespace {

// A pragma takes effect when it is compiled, and EXPLAIN QUERY PLAN keeps it from printing a row.
// SAVEPOINT opens a transaction if BEGIN failed.
constexpr std::string_view sqlite_begin =
    "EXPLAIN QUERY PLAN PRAGMA busy_timeout = 60000;\nBEGIN{};\nSAVEPOINT goal;\n";
// A COMMIT that fails leaves the transaction open. ROLLBACK would be an error if it were closed.
constexpr std::string_view sqlite_commit = "COMMIT;\nSAVEPOINT goal;\nROLLBACK;\n";
// PostgreSQL overestimates recursion, and then compiles queries for far longer than they run. At
// its default cost of a page, it would also scan a table in each round rather than use the index.
constexpr std::string_view postgres_begin =
    "START TRANSACTION ISOLATION LEVEL SERIALIZABLE;\nSET LOCAL jit = off;\n"
    "SET LOCAL random_page_cost = 1;\n";

/// That rows `a` and `b` are the same fact.
std::string same_fact(std::size_t arity, const std::string& a, const std::string& b) {
  Texts equalities;
  for (const auto& column : columns(arity)) {
    equalities.push_back(fmt::format("{0}.{2} = {1}.{2}", a, b, column));
  }
  return connected(equalities, "AND");
}

/// The stages that the last one reads, directly or not, and itself.
std::vector<View> needed_stages(std::span<const View> stages) {
  std::vector<View> needed;
  std::set<std::string> read{stages.back().name};
  std::for_each(stages.rbegin(), stages.rend(), [&](const View& stage) {
    if (read.contains(stage.name)) {
      read.insert(stage.query.reads.begin(), stage.query.reads.end());
      needed.push_back(stage);
    }
  });
  return {needed.rbegin(), needed.rend()};
}

class TransactionWriter {
 public:
  TransactionWriter(const Store& store, Catalog& catalog, const Relation& goal)
      : store_(store), catalog_(catalog), goal_(goal) {}

  std::string write(std::span<const View> stages, bool checks_universe) {
    for (const View& stage : needed_stages(stages)) {
      create(stage.name, stage.query);
      text_ += catalog_.indexes_on(stage.name);
    }
    const View& marked = stages.back();
    collect_updates(marked);
    Texts reasons = conflicts();
    if (reasons.empty()) {
      reasons.push_back(fmt::format("SELECT '', '' FROM {} WHERE 1 = 0", marked.name));
    }
    if (checks_universe) {
      std::ranges::copy(outside_universe(), std::back_inserter(reasons));
    }
    const std::string aborts = temporary("aborts", 2, reasons);
    const std::string status = temporary("status", 1, {});
    apply_updates(status, fmt::format("NOT EXISTS (SELECT 1 FROM {})", aborts));
    text_ += is_sqlite() ? sqlite_commit : "COMMIT;\n";

    const auto values = goal_.arity > 0 ? comma_list(columns(goal_.arity)) : "";
    text_ += fmt::format("SELECT 'abort', c1, c2 FROM {} ORDER BY c1, c2;\n", aborts);
    text_ += fmt::format("SELECT c1 FROM {};\n", status);
    text_ += fmt::format("SELECT DISTINCT 'answer'{} FROM {} WHERE EXISTS (SELECT 1 FROM {}){};\n",
                         values.empty() ? "" : ", " + values, marked.name, status,
                         values.empty() ? "" : " ORDER BY " + values);
    return fmt::format("-- {}\n{}{}{}", rule_text(store_, goal_.definitions[0].rule), begin(),
                       text_, cleanup_);
  }

 private:
  /// Further conditions on the change of a table, each after AND.
  using Proviso = std::function<std::string(const RowSource&)>;

  [[nodiscard]] bool is_sqlite() const { return catalog_.dialect() == Dialect::Sqlite; }

  /// Locks before it reads, and so waits for other writers rather than fail after them.
  [[nodiscard]] std::string begin() const {
    if (is_sqlite()) {
      return fmt::format(sqlite_begin, changed_.empty() ? "" : " IMMEDIATE");
    }
    return std::string(postgres_begin) +
           (changed_.empty() ? ""
                             : fmt::format("LOCK TABLE {} IN SHARE ROW EXCLUSIVE MODE;\n",
                                           fmt::join(changed_, ", ")));
  }

  void create(const std::string& name, const Query& query) {
    if (is_sqlite()) {
      // SQLite takes the names and types of the columns from the first SELECT.
      text_ += fmt::format(
          "CREATE TEMPORARY TABLE {} AS\n  {}SELECT CAST('' AS TEXT) AS {} WHERE 1 = 0 UNION ALL\n"
          "  {};\n",
          name, query.with, fmt::join(query.columns, ", CAST('' AS TEXT) AS "), query.text);
    } else {
      text_ += fmt::format("CREATE TEMPORARY TABLE {0} ({1}) AS\n  {2}{3};\nANALYZE {0};\n", name,
                           comma_list(query.columns), query.with, query.text);
    }
    // After a failure, the bare name could be that of a user's table.
    cleanup_ += fmt::format("DROP TABLE {}.{};\n", is_sqlite() ? "temp" : "pg_temp", name);
  }

  std::string name_for(std::string_view role) {
    return catalog_.claim(fmt::format("{}_{}", plain_name(store_, goal_.predicate), role));
  }

  std::string temporary(std::string_view role, std::size_t arity, const Texts& selects) {
    auto name = name_for(role);
    create(name, {.columns = columns(arity), .text = united(selects, columns(arity).size())});
    return name;
  }

  void collect_updates(const View& marked) {
    for (const Symbol predicate : catalog_.stored()) {
      for (const Kind sign : {Kind::Delete, Kind::Insert}) {
        Texts selects;
        for (const Slot& slot : marked.query.slots) {
          if (slot.kind == UpdateKind{sign, predicate}) {
            selects.push_back(fmt::format("SELECT DISTINCT {} FROM {} WHERE {} IS NOT NULL",
                                          comma_list(slot.cells), marked.name, slot.cells[0]));
          }
        }
        if (!selects.empty()) {
          const RowSource& table = catalog_.source(predicate);
          const auto role = fmt::format("{}_{}", sign == Kind::Insert ? "insert" : "delete",
                                        store_.text(predicate));
          (sign == Kind::Insert ? inserted_ : deleted_)[predicate] =
              temporary(role, table.arity, selects);
          changed_.insert(table.name);
          catalog_.note_lookup(table.name, 0);
        }
      }
    }
  }

  Texts conflicts() {
    Texts selects;
    for (const Symbol predicate : catalog_.stored()) {
      if (inserted_.contains(predicate) && deleted_.contains(predicate)) {
        selects.push_back(fmt::format(
            "SELECT DISTINCT 'conflict', {} FROM {} AS i, {} AS d WHERE {}",
            catalog_.literal(store_.text(predicate)), inserted_.at(predicate),
            deleted_.at(predicate), same_fact(catalog_.source(predicate).arity, "i", "d")));
      }
    }
    return selects;
  }

  Texts outside_universe() {
    Texts selects;
    for (const Symbol predicate : catalog_.stored()) {
      const RowSource& table = catalog_.source(predicate);
      Texts tests;
      for (const auto& cell : columns(table.arity)) {
        tests.push_back(fmt::format("{} NOT IN (SELECT c1 FROM {})", cell, catalog_.use_domain()));
      }
      if (table.arity > 0) {
        selects.push_back(fmt::format("SELECT DISTINCT 'outside-universe', {} FROM {} WHERE {}",
                                      catalog_.literal(store_.text(predicate)), table.name,
                                      connected(tests, "OR")));
      }
    }
    return selects;
  }

  Texts deletions(const std::string& proviso) {
    Texts statements;
    for (const Symbol predicate : catalog_.stored()) {
      if (const RowSource& table = catalog_.source(predicate); deleted_.contains(predicate)) {
        statements.push_back(fmt::format("DELETE FROM {0} WHERE ({1}) IN (SELECT {1} FROM {2}){3}",
                                         table.name, comma_list(columns(table.arity)),
                                         deleted_.at(predicate), proviso));
      }
    }
    return statements;
  }

  Texts insertions(const Proviso& proviso) {
    Texts statements;
    for (const Symbol predicate : catalog_.stored()) {
      if (const RowSource& table = catalog_.source(predicate); inserted_.contains(predicate)) {
        statements.push_back(
            fmt::format("INSERT INTO {0} ({1}) SELECT {1} FROM {2} AS i\n"
                        "    WHERE NOT EXISTS (SELECT 1 FROM {0} AS t WHERE {3}){4}",
                        table.name, comma_list(columns(table.arity)), inserted_.at(predicate),
                        same_fact(table.arity, "t", "i"), proviso(table)));
      }
    }
    return statements;
  }

  /// Deletions come first, since a new row may have the key of an old one.
  void apply_updates(const std::string& status, const std::string& commits) {
    if (!changed_.empty() && is_sqlite()) {
      Texts changes = deletions("");
      std::ranges::copy(insertions([](const RowSource& /*table*/) { return ""; }),
                        std::back_inserter(changes));
      // Without the pragma, ON DELETE RESTRICT would not wait for the end of the statement.
      text_ += fmt::format(
          "PRAGMA defer_foreign_keys = ON;\n"
          "CREATE TEMPORARY TRIGGER {} BEFORE INSERT ON {} BEGIN\n  {};\nEND;\n",
          name_for("changes"), status, fmt::join(changes, ";\n  "));
    } else if (!changed_.empty()) {
      // The parts of a WITH run in any order, unless one reads another.
      Texts parts;
      Texts done{commits};
      for (const std::string& deletion : deletions(" AND " + commits)) {
        const auto name = name_for("deleted");
        parts.push_back(fmt::format("{} AS ({} RETURNING 1)", name, deletion));
        done.push_back(fmt::format("(SELECT count(*) FROM {}) >= 0", name));
      }
      text_ += with_insertions(
          parts, [&](const RowSource& /*table*/) { return "\n    AND " + connected(done, "AND"); });
    }
    text_ += fmt::format("INSERT INTO {} SELECT 'commit' WHERE {};\n", status, commits);
    if (!is_sqlite() && !deleted_.empty() && !inserted_.empty()) {
      // A cascade runs at the end of the statement, and so takes the new children of a key too.
      text_ += with_insertions({}, [&](const RowSource& table) {
        return fmt::format(
            "\n    AND {} AND EXISTS (SELECT 1 FROM pg_constraint\n"
            "      WHERE conrelid = to_regclass({}) AND confdeltype = 'c')",
            commits, catalog_.literal(table.name));
      });
      text_ += "SELECT 1 WHERE 1 = 0;\n";
    }
  }

  std::string with_insertions(Texts parts, const Proviso& proviso) {
    for (const std::string& insertion : insertions(proviso)) {
      parts.push_back(fmt::format("{} AS ({})", name_for("inserted"), insertion));
    }
    return fmt::format("WITH {}\n", fmt::join(parts, ",\n  "));
  }

  const Store& store_;
  Catalog& catalog_;
  const Relation& goal_;
  /// For each predicate, the temporary table of what the answers ask for.
  std::map<Symbol, std::string> inserted_;
  std::map<Symbol, std::string> deleted_;
  std::set<std::string> changed_;
  std::string text_;
  std::string cleanup_;
};

}  // namespace

std::string transaction_for(const Store& store, Catalog& catalog, const Relation& goal,
                            std::span<const View> stages, bool checks_universe) {
  return TransactionWriter(store, catalog, goal).write(stages, checks_universe);
}

}  // namespace udl::engines
