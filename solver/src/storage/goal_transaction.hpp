// A goal is one SQLite transaction: it reads the rows that it needs, is evaluated in memory, and
// writes its changes.
#pragma once

#include <optional>
#include <set>
#include <span>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "solver/src/storage/sqlite/stored_facts.hpp"

namespace udl {

class DatabaseFile::Implementation {
 public:
  sqlite::OpenFile file;
  /// As in memory, a constant stays in the universe when a goal deletes its last fact.
  std::set<Symbol> constants_seen{};
};

namespace detail {

class GoalTransaction {
 public:
  /// The program is well formed with the goals, and outlives this. Unless it `writes`, it takes no
  /// write lock and fills no table. Without goals, it serves all the program's predicates.
  GoalTransaction(DatabaseFile& database, const Program& program, const Dependencies& dependencies,
                  std::span<const Goal> goals, bool writes, const Limits& limits);
  /// For changes that come from no goal.
  GoalTransaction(DatabaseFile& database, const Program& program, const Limits& limits);

  [[nodiscard]] sqlite::StoredFacts& facts() { return facts_.value(); }
  /// The extensional predicates that it serves.
  [[nodiscard]] const sqlite::Predicates& served() const { return served_; }
  [[nodiscard]] const Universe& universe() const { return finite_ ? *finite_ : program_.universe; }

  /// Writes the outcome if it `writes`. Returns what `sqlite::write` does.
  Outcome commit(const Outcome& outcome = {}, bool saves = false);

 private:
  void begin(sqlite::OpenFile& file, sqlite::Access access, const Limits& limits);
  void find_universe(std::span<const Goal> goals, std::set<Symbol>& constants_seen);

  Store& store_;
  const Program& program_;
  /// The goals and the rules that they need, as sqlite::Flow takes them.
  std::vector<Rule> clauses_;
  bool writes_ = false;
  sqlite::Predicates served_;
  std::optional<Universe> finite_;
  std::optional<sqlite::Transaction> transaction_;
  std::optional<sqlite::StoredFacts> facts_;
};

}  // namespace detail
}  // namespace udl
