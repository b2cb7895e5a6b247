#include "solver/src/engine/datalog/flatten.hpp"

#include <array>
#include <utility>
#include <vector>

namespace udl::datalog {
namespace {

constexpr ShardSet first_parts(std::size_t count) {
  return static_cast<ShardSet>((std::uint64_t{1} << count) - 1);
}

/// An `Arity` other than 0 is the table's own, for which the compiler can then vectorise.
template <std::size_t Arity>
void flatten_shard(const Table& table, Word shard, Symbol* out) {
  const Layout& layout = table.layout();
  const std::size_t arity = Arity == 0 ? layout.key.size() + 1 : Arity;
  const std::size_t set_column = layout.values[0];
  for (GroupId id{shard, 0}; id.number < table.group_count(shard); ++id.number) {
    const Word* key = table.key(id);
    for (const Word value : table.group(id).values()) {
      for (std::size_t column = 0; column < arity; ++column) {
        *out++ =
            Symbol{column == set_column ? value : key[column > set_column ? column - 1 : column]};
      }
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
  std::array<std::size_t, most_shards> start{};
  std::size_t size = 0;
  for (std::size_t shard = 0; shard < table.shard_count(); ++shard) {
    start[shard] = std::exchange(size, size + table.row_count(shard) * arity);
  }
  // A vector clears its elements on one thread, so the page faults are shared out beforehand.
  std::vector<Symbol> cells;
  cells.reserve(size);
  const std::size_t threads = pipeline.threads();
  pipeline.share(first_parts(threads), size, [&](std::size_t part, std::size_t /*member*/) {
    populate(std::as_writable_bytes(std::span(cells.data(), size)), part, threads);
  });
  pipeline.check();
  cells.resize(size);
  const auto write = arity == 2 ? flatten_shard<2> : flatten_shard<0>;
  pipeline.share(first_parts(table.shard_count()), size,
                 [&](std::size_t shard, std::size_t /*member*/) {
                   write(table, static_cast<Word>(shard), cells.data() + start[shard]);
                 });
  return {arity, std::move(cells)};
}

}  // namespace udl::datalog
