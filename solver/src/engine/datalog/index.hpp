// A relation's rows, grouped by some of their columns. It both removes duplicates and serves the
// lookups of joins. Many threads may read it, or each may write shards of its own.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "solver/src/engine/datalog/directory.hpp"
#include "solver/src/engine/datalog/group.hpp"
#include "solver/src/engine/datalog/memory.hpp"
#include "udl/kernel/term.hpp"

namespace udl::datalog {

using Columns = std::vector<Word>;

/// Columns in neither list are projected away. With one value column, each group is a set. With
/// none, it is the set of 0. With more, it is a list of their values, row after row.
struct Layout {
  Columns key{};
  Columns values{};

  /// Every column, with `set_column` as the value. A relation of arity 0 has no such column.
  static Layout of_sets(std::size_t arity, std::size_t set_column);

  [[nodiscard]] bool has_sets() const { return values.size() <= 1; }
  /// Words in a group for each row.
  [[nodiscard]] Word stride() const { return has_sets() ? 1 : static_cast<Word>(values.size()); }
  /// Puts a key and one value of its set in their columns of `row`.
  void assemble(const Word* key_words, Word value, Word* row) const {
    for (const Word column : key) {
      row[column] = *key_words++;
    }
    if (!values.empty()) {
      row[values[0]] = value;
    }
  }
  bool operator==(const Layout&) const = default;
};

/// Names a group for good, whereas its address changes as the index grows.
struct GroupId {
  Word shard = 0;
  Word number = no_word;

  [[nodiscard]] bool exists() const { return number != no_word; }
};

/// Some consecutive words of a group.
struct Slice {
  GroupId group;
  Word begin;
  Word end;
};

using Slices = std::span<const Slice>;

/// Rows on their way to an index: a header, a key, and `size` words.
struct Record {
  enum class Kind : std::uint8_t { Values, DistinctValues, Bits };
  static constexpr Word kind_bits = 2;

  static constexpr Word header(Kind kind, std::size_t size) {
    return static_cast<Word>(size << kind_bits) | static_cast<Word>(kind);
  }
  static constexpr Kind kind(Word header) { return static_cast<Kind>(header % (1U << kind_bits)); }
  static constexpr Word size(Word header) { return header >> kind_bits; }
};

/// A set of shards, one bit each.
using ShardSet = std::uint32_t;
inline constexpr std::size_t most_shards = 32;

constexpr ShardSet first_shards(std::size_t count) {
  return static_cast<ShardSet>((std::uint64_t{1} << count) - 1);
}

class Index {
 public:
  /// As many as `writers` threads may merge at once.
  Index(Layout layout, std::size_t writers);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] std::size_t key_width() const { return key_width_; }
  [[nodiscard]] std::size_t shard_count() const { return shards_.size(); }
  [[nodiscard]] bool is_sharded() const { return shard_mask_ != 0; }
  [[nodiscard]] std::size_t row_count() const;
  [[nodiscard]] std::size_t row_count(std::size_t shard) const {
    return shards_[shard].words / layout_.stride();
  }
  [[nodiscard]] std::size_t group_count() const;
  [[nodiscard]] Word group_count(std::size_t shard) const { return shards_[shard].keys.size(); }

  /// Codes that differ only in their lowest bits go to different shards, as Directory needs.
  [[nodiscard]] Word shard_of(std::uint64_t code) const {
    return static_cast<Word>(code ^ (code / most_shards)) & shard_mask_;
  }
  [[nodiscard]] GroupId find(const Word* key) const {
    const std::uint64_t code = code_of(key, key_width_);
    const Word shard = shard_of(code);
    return {shard, shards_[shard].keys.find(key, code)};
  }
  [[nodiscard]] const Group& group(GroupId id) const { return shards_[id.shard].groups[id.number]; }
  [[nodiscard]] const Word* key(GroupId id) const { return shards_[id.shard].keys.key(id.number); }

  /// Asks for the memory that finding the keys with these codes will touch, all misses at once.
  /// There are at most `tuning::most_prefetched`.
  void prefetch(std::span<const std::uint64_t> codes) const;
  /// The same for reading these slices.
  void prefetch(Slices slices) const;

  /// Adds records whose keys all belong to the shard. Returns how many rows were new.
  std::size_t merge(std::size_t shard, Words records, std::size_t writer);
  /// Lets so many threads merge at once.
  void allow_writers(std::size_t writers) { pools_.resize(std::max(pools_.size(), writers)); }

  /// These two change one row while none is unseen. `add` returns where it is, if it is new.
  Slice add(const Word* key, Words values);
  /// The row is there. An empty group goes, and another takes its id. Returns as Group::erase.
  std::size_t erase(const Word* key, Words values);
  [[nodiscard]] std::size_t bytes() const;

  /// While this is on, rows are unseen until `take_unseen` has listed them.
  void track_unseen(bool on) { tracking_ = on; }
  void mark_all_seen();
  [[nodiscard]] bool tracks_unseen() const { return tracking_; }
  [[nodiscard]] std::size_t groups_with_unseen(std::size_t shard) const {
    return shards_[shard].changed.size();
  }
  /// Writes one slice for each of the shard's groups with unseen rows.
  void take_unseen(std::size_t shard, Slice* out);
  /// Adds slices for all the other rows.
  void list_seen(Buffer<Slice>& out) const;
  /// Writes the shard's rows one after the other. The index has every column, in sets.
  void write_rows(std::size_t shard, Symbol* out) const;

 private:
  struct alignas(cache_line) Shard {
    Directory keys;
    Buffer<Group> groups{};
    /// The numbers of the groups with unseen rows.
    Buffer<Word> changed{};
    std::size_t words = 0;
  };

  void merge_record(Shard& shard, Word number, const Word* record, Pool& pool) const;

  Layout layout_;
  std::size_t key_width_;
  Word shard_mask_ = 0;
  bool tracking_ = false;
  std::vector<Shard> shards_;
  std::vector<Pool> pools_;
};

}  // namespace udl::datalog
