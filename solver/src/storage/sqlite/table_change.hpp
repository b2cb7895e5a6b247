// One transaction's changes to a user's table. The steps are separate, because each is taken in
// all tables before the next: an action of a foreign key must not reach a row that is yet to be
// found or updated.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "solver/src/storage/sqlite/cells.hpp"

namespace udl::sqlite {

using Fact = std::vector<Symbol>;
using Values = std::vector<Value>;

/// The rows that deleted facts stood for, with all their columns.
struct SavedRows {
  std::string columns{};
  std::map<Fact, std::vector<Values>> rows{};
};

/// Its steps throw InputError if the table would not read back with exactly the change asked for.
class TableChange {
 public:
  /// With `saves`, it keeps whole rows for an undo.
  TableChange(const Cells& cells, Table table, bool saves);

  /// Finds the rows, and returns them.
  const TypedRows& plan_deletions(const Rows& facts);
  /// `carried` has an entry for each cell. A fact among the `saved` gets those rows back.
  void plan_insertions(const Rows& facts, std::span<const Classes> carried, const SavedRows* saved);
  /// Pairs a deleted and an inserted row that have the same key.
  void plan_updates(bool foreign_keys);

  /// Makes the updates that no unique key stands against so far.
  void try_updates();
  void delete_rows();
  void finish_updates();
  void insert_rows();

  /// The facts that went, and those that came.
  [[nodiscard]] Rows deleted() const;
  [[nodiscard]] const Rows& inserted() const { return inserted_; }
  [[nodiscard]] SavedRows saved() && { return std::move(saved_); }

 private:
  struct NewRow {
    Fact fact;
    std::vector<Classes> carried{};
    const std::vector<Values>* saved = nullptr;
    /// Whether it gives all of some key, with no NULL.
    bool has_key = false;
    bool is_update = false;
  };
  struct Update {
    const Key* key = nullptr;
    Values key_values{};
    /// The columns that change.
    Columns columns{};
    Values values{};
  };

  void pair_by(const Key& key, const std::set<Fact>& present);
  [[nodiscard]] Value value_of(const NewRow& row, std::size_t column) const;
  [[nodiscard]] Values values_of(const NewRow& row, const Columns& columns) const;
  [[nodiscard]] Rows new_facts() const;
  [[nodiscard]] std::set<Fact> present_among(const Rows& facts) const;
  void free_unique_values();
  void update(const Update& change);
  void insert(const Columns& columns, const Values& values);
  void restore(Values row);
  void write(std::string_view verb, const std::string& rest, const Values& values);
  Statement& bound(const std::string& sql, const Values& values);
  [[nodiscard]] InputError refusal(std::string_view verb, const Fact& fact) const;

  const Cells& cells_;
  Connection& connection_;
  Table table_;
  bool saves_;
  TypedRows old_;
  /// The rows of `old_` that are to be deleted, by the values of the table's locator.
  std::map<Values, std::size_t> doomed_;
  std::set<Fact> going_;
  std::vector<NewRow> new_;
  std::vector<Update> updates_;
  Rows inserted_;
  SavedRows saved_;
  std::map<std::string, Statement> statements_;
};

}  // namespace udl::sqlite

namespace udl::detail {

struct SavedCells {
  std::map<Symbol, sqlite::SavedRows> of_predicate{};
  /// Whether deleting or updating rows changed others too, with foreign keys enforced.
  bool cascaded = false;
};

}  // namespace udl::detail
