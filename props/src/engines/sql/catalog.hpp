// The tables and views of an SQL script, and how each database spells what the standard leaves
// open.
#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "props/src/engines/lowering/names.hpp"
#include "props/src/engines/lowering/schema.hpp"

namespace udl::engines {

enum class Dialect : std::uint8_t { Sqlite, Postgres };

using Texts = std::vector<std::string>;

/// A sign and a predicate.
using UpdateKind = std::pair<Kind, Symbol>;

/// Without recursion, an answer has a bounded number of updates. Each takes a slot: as many columns
/// as its table has, which are NULL in an answer that does not use the slot.
struct Slot {
  UpdateKind kind{};
  Texts cells{};
  bool nullable = true;
};

/// Where the rows of a predicate are read from.
struct RowSource {
  std::string name{};
  std::size_t arity = 0;
  /// For a table that several predicates share, the value of its column `tag` in this one's rows.
  std::string tag{};
  /// For one that updates: the view that has the slots after the arguments, and those slots.
  std::string marked_name{};
  std::vector<Slot> slots{};
};

class Catalog {
 public:
  /// Names the user's predicates first, so that they keep their names where they can.
  Catalog(const Store& store, const Schema& schema, Dialect dialect);

  [[nodiscard]] Dialect dialect() const { return dialect_; }
  [[nodiscard]] RowSource& source(Symbol predicate) { return sources_.at(predicate); }
  /// The extensional predicates, in the order of their names.
  [[nodiscard]] const std::vector<Symbol>& stored() const { return stored_; }
  /// Comments on the names that had to change.
  [[nodiscard]] const std::string& renamings() const { return renamings_; }
  void add(std::span<const Component> components);
  /// A new identifier, in quotes.
  std::string claim(std::string_view wish);

  [[nodiscard]] std::string literal(std::string_view text) const;
  /// The cells of a fact, separated by commas.
  [[nodiscard]] std::string row(std::span<const Symbol> constants) const;

  /// Notes that the query being written mentions a table or view.
  void note_read(const std::string& name) { reads_.push_back(name); }
  /// All such mentions since the last call.
  Texts take_reads() { return std::exchange(reads_, {}); }
  /// Notes that a query finds rows by this column, counted from 0.
  void note_lookup(const std::string& name, std::size_t column) { lookups_[name].insert(column); }
  /// The statements that index the table for those queries. `keyed` if it has a primary key.
  std::string indexes_on(const std::string& name, bool keyed = false);

  /// The name of the table of all constants, which the script must then define.
  std::string use_domain();
  [[nodiscard]] bool used_domain() const { return used_domain_; }

 private:
  void add(Symbol predicate, std::size_t arity);

  const Store& store_;
  Dialect dialect_;
  Symbol domain_;
  Names names_;
  std::map<Symbol, RowSource> sources_;
  std::vector<Symbol> stored_;
  std::string renamings_;
  Texts reads_;
  std::map<std::string, std::set<std::size_t>> lookups_;
  bool used_domain_ = false;
};

/// SQL has no table without columns, so a nullary predicate has one, with this value.
inline constexpr std::string_view nullary_cell = "true";

/// `c1`, `c2`, ..., each after `prefix`. At least one.
Texts columns(std::size_t arity, std::string_view prefix = "");
std::string comma_list(const Texts& texts);
/// Joins with AND or OR, in groups, because SQLite limits how deep an expression is.
std::string connected(Texts conditions, std::string_view connective);
/// Joins with UNION, in groups likewise. With no query, gives no rows of that width.
std::string united(Texts queries, std::size_t width);

}  // namespace udl::engines
