#include "solver/src/engine/datalog/flatten.hpp"

#include <atomic>
#include <thread>
#include <utility>
#include <vector>

namespace udl::datalog {
namespace {

/// A vector clears the elements that it adds. Adding a few at a time, just before they are
/// written, shares that work out and leaves them in the writer's cache.
class Cells {
 public:
  Cells(std::size_t size, Pipeline& pipeline) {
    cells_.reserve(size);
    const std::size_t threads = pipeline.threads();
    pipeline.share(first_parts(threads), size, [&](std::size_t part, std::size_t /*member*/) {
      populate(cells_.data(), size * sizeof(Symbol), part, threads);
    });
  }

  Symbol* claim(std::size_t count) {
    while (busy_.test_and_set(std::memory_order_acquire)) {
      std::this_thread::yield();
    }
    cells_.resize(cells_.size() + count);
    Symbol* const start = cells_.data() + cells_.size() - count;
    busy_.clear(std::memory_order_release);
    return start;
  }

  std::vector<Symbol> take() { return std::move(cells_); }

 private:
  std::vector<Symbol> cells_;
  /// It is held for microseconds, which is less than sleeping on a mutex takes.
  std::atomic_flag busy_;
};

Symbol* write_group(const Table& table, GroupId id, Symbol* out) {
  const Word* key = table.key(id);
  const Words values = table.group(id).values();
  const std::size_t arity = table.key_width() + 1;
  const std::size_t set_column = table.layout().values[0];
  if (arity == 2) {
    // The commonest arity has loops that the compiler can vectorise.
    const Symbol other{key[0]};
    for (const Word value : values) {
      *out++ = set_column == 0 ? Symbol{value} : other;
      *out++ = set_column == 0 ? other : Symbol{value};
    }
    return out;
  }
  for (const Word value : values) {
    for (std::size_t column = 0; column < arity; ++column) {
      *out++ =
          Symbol{column == set_column ? value : key[column > set_column ? column - 1 : column]};
    }
  }
  return out;
}

void flatten_shard(const Table& table, Word shard, Cells& cells) {
  constexpr std::size_t rows_per_claim = 4096;
  const Word groups = table.group_count(shard);
  for (GroupId id{shard, 0}; id.number < groups;) {
    std::size_t rows = 0;
    Word end = id.number;
    for (; end < groups && rows < rows_per_claim; ++end) {
      const Group& group = table.group({shard, end});
      group.prefetch_values();
      rows += group.size();
    }
    for (Symbol* out = cells.claim(rows * (table.key_width() + 1)); id.number < end; ++id.number) {
      out = write_group(table, id, out);
    }
  }
}

}  // namespace

Rows flatten(const Table& table, Pipeline& pipeline) {
  if (table.layout().values.empty()) {
    Rows rows(0);
    rows.add(std::span<const Symbol>{});
    return rows;
  }
  const std::size_t arity = table.key_width() + 1;
  const std::size_t size = table.row_count() * arity;
  Cells cells(size, pipeline);
  pipeline.check();
  pipeline.share(first_parts(table.shard_count()), size,
                 [&](std::size_t shard, std::size_t /*member*/) {
                   flatten_shard(table, static_cast<Word>(shard), cells);
                 });
  return {arity, cells.take()};
}

}  // namespace udl::datalog
