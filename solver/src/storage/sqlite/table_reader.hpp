// Reads a table by its indexes, or whole. How many lookups a goal will make shows only as it goes,
// so they go on until they have cost as much as reading the table would. That is at worst twice
// the better choice (Karlin, Manasse, Rudolph and Sleator's ski rental).
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/src/engine/lookups.hpp"
#include "solver/src/storage/sqlite/cells.hpp"

namespace udl::sqlite {

/// It lasts while the schema stays the same and no other connection writes.
class TableReader {
 public:
  TableReader(const Cells& cells, Table table);

  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] const std::vector<engine::TableIndex>& indexes() const { return indexes_; }

  /// About how many rows it has. Only a view or a virtual table is read for this.
  std::size_t size(const Universe& universe);
  /// It lasts until the transaction ends.
  const TypedRows& whole(const Universe& universe);
  /// The rows that have one of the `keys` in the `bound` arguments, perhaps with repeats and other
  /// rows. None if no index serves, or if `whole` is cheaper.
  std::optional<TypedRows> find(const Adornment& bound, const Rows& keys, const Universe& universe);

  /// Whether a plan had better take the table whole. After lookups were given up, that is so for
  /// one more transaction, which can keep the rows.
  [[nodiscard]] bool prefers_whole() const { return whole_.has_value() || gave_up_before_; }
  void note_changes(std::size_t rows);
  void end_transaction() noexcept;

 private:
  [[nodiscard]] std::size_t estimate_size() const;
  [[nodiscard]] std::string query_for(engine::IndexPrefix prefix) const;
  /// Returns false once the lookups have cost more than `budget`.
  bool add_rows(Statement& query, std::span<const std::vector<Value>> choices, std::size_t budget,
                TypedRows& found, const Universe& universe);

  const Cells& cells_;
  Table table_;
  std::vector<engine::TableIndex> indexes_;
  /// For each of those, its position in `table_.indexes`.
  std::vector<std::size_t> positions_;
  std::optional<std::size_t> size_;
  std::size_t changes_since_sized_ = 0;
  std::optional<TypedRows> whole_;
  /// What lookups have cost, in rows of a whole read.
  std::size_t spent_ = 0;
  bool gave_up_ = false;
  bool gave_up_before_ = false;
};

}  // namespace udl::sqlite
