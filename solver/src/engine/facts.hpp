// Where the engine gets the extensional relations.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solver/src/analysis/bindings.hpp"
#include "udl/kernel/database.hpp"

namespace udl::engine {

/// An index of a table in a database.
struct TableIndex {
  /// It finds rows by the first of these, by the first two, and so on.
  std::vector<std::size_t> arguments{};
  /// Whether all of them together find one row at most.
  bool unique = false;

  friend auto operator<=>(const TableIndex&, const TableIndex&) = default;
};

/// The facts at one moment.
class Facts {
 public:
  virtual ~Facts() = default;

  /// About how many rows the predicate has. Plans depend on it, answers do not.
  virtual std::size_t size(Symbol predicate) = 0;
  /// All its rows, perhaps with repeats, or null for none. They last until the goal is answered.
  /// The engine does not ask for them while an index of them is kept.
  virtual const Rows* rows(Symbol predicate) = 0;

  /// Whether `rows` has to read a table each time.
  virtual bool is_in_table(Symbol /*predicate*/) { return false; }
  /// Null unless the facts are in a table that is best left unread; see lookups.hpp.
  virtual const std::vector<TableIndex>* indexes(Symbol /*predicate*/) { return nullptr; }
  /// The rows that have one of the `keys` in the arguments of `key`, perhaps with repeats and with
  /// other rows of the predicate. None if `rows` is cheaper.
  virtual std::optional<Rows> find(Symbol /*predicate*/, const Adornment& /*key*/,
                                   const Rows& /*keys*/) {
    return std::nullopt;
  }
  /// Says that a table is read whole for want of an index on these arguments.
  virtual void lacks_index(Symbol /*predicate*/, const Adornment& /*bound*/) {}
};

}  // namespace udl::engine
