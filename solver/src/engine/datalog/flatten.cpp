#include "solver/src/engine/datalog/flatten.hpp"

#include <algorithm>
#include <array>

namespace udl::datalog {
namespace {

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

void flatten_shard(const Table& table, Word shard, Symbol* out) {
  constexpr Word ahead = 8;
  const Word groups = table.group_count(shard);
  for (Word number = 0; number < groups; ++number) {
    table.group({shard, std::min(number + ahead, groups - 1)}).prefetch_values();
    out = write_group(table, {shard, number}, out);
  }
}

}  // namespace

Rows flatten(const Table& table, Pipeline& pipeline) {
  if (table.layout().values.empty()) {
    Rows rows(0);
    rows.add(std::span<const Symbol>{});
    return rows;
  }
  Rows rows(table.key_width() + 1);
  std::array<Symbol*, most_shards> starts{rows.extend(table.row_count()).data()};
  for (std::size_t shard = 1; shard < table.shard_count(); ++shard) {
    starts[shard] = starts[shard - 1] + table.row_count(shard - 1) * rows.arity();
  }
  pipeline.check();
  pipeline.share(first_parts(table.shard_count()), rows.cells().size(),
                 [&](std::size_t shard, std::size_t /*member*/) {
                   flatten_shard(table, static_cast<Word>(shard), starts[shard]);
                 });
  return rows;
}

}  // namespace udl::datalog
