#include "kernel/src/row_order.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernel/src/buffer.hpp"
#include "kernel/src/terms.hpp"

namespace udl {
namespace {

struct TextRanks {
  /// For each symbol that occurs, its place among those.
  std::vector<std::uint32_t> of_symbol;
  std::size_t count = 0;
};

TextRanks rank_by_text(const Store& store, std::span<const Symbol> cells) {
  std::vector<std::uint32_t> ranks(store.symbol_count());
  std::vector<Symbol> used;
  for (const Symbol cell : cells) {
    if (ranks[index_of(cell)] == 0) {
      ranks[index_of(cell)] = 1;
      used.push_back(cell);
    }
  }
  sort_by_text(store, used);
  for (std::uint32_t rank = 0; rank < used.size(); ++rank) {
    ranks[index_of(used[rank])] = rank;
  }
  return {std::move(ranks), used.size()};
}

/// One part's share of the places below a size.
auto share_of(std::size_t size, std::size_t part, const Parts& parts) {
  return std::pair(size * part / parts.count, size * (part + 1) / parts.count);
}

/// Calls `visit(at, row)` for the part's places in `order`, fetching the rows ahead of their turn.
void for_each_in_order(const Rows& rows, const RowOrder& order, std::size_t part,
                       const Parts& parts, const auto& visit) {
  constexpr std::size_t ahead = 32;
  const auto [begin, end] = share_of(order.size(), part, parts);
  for (std::size_t at = begin; at < end; ++at) {
    fetch_soon(rows[order[std::min(at + ahead, end - 1)]].data());
    visit(at, rows[order[at]]);
  }
}

/// Sorts by counting, and keeps the order of rows that agree in the column.
RowOrder by_column(const Rows& rows, const RowOrder& order, std::size_t column,
                   const TextRanks& ranks, const Parts& parts) {
  detail::BulkVector<std::uint32_t> rank_at(order.size());
  std::vector<RowOrder> starts(parts.count);
  parts.run([&](std::size_t part) {
    RowOrder& counts = starts[part];
    counts.assign(ranks.count, 0);
    for_each_in_order(rows, order, part, parts, [&](std::size_t at, std::span<const Symbol> row) {
      rank_at[at] = ranks.of_symbol[index_of(row[column])];
      ++counts[rank_at[at]];
    });
  });
  std::uint32_t start = 0;
  for (std::size_t rank = 0; rank < ranks.count; ++rank) {
    for (RowOrder& counts : starts) {
      start += std::exchange(counts[rank], start);
    }
  }
  RowOrder next(order.size());
  parts.run([&](std::size_t part) {
    const auto [begin, end] = share_of(order.size(), part, parts);
    for (std::size_t at = begin; at < end; ++at) {
      next[starts[part][rank_at[at]]++] = order[at];
    }
  });
  return next;
}

bool is_same_row(std::span<const Symbol> left, std::span<const Symbol> right) {
  return std::mismatch(left.begin(), left.end(), right.begin()).first == left.end();
}

Rows without_repeats(Rows ordered) {
  std::size_t row = 1;
  while (row < ordered.size() && !is_same_row(ordered[row], ordered[row - 1])) {
    ++row;
  }
  if (row >= ordered.size()) {
    return ordered;
  }
  Rows distinct(ordered.arity());
  for (row = 0; row < ordered.size(); ++row) {
    if (row == 0 || !is_same_row(ordered[row], ordered[row - 1])) {
      distinct.add(ordered[row]);
    }
  }
  return distinct;
}

}  // namespace

void sort_by_text(const Store& store, std::vector<Symbol>& symbols) {
  std::ranges::sort(symbols, {}, [&](Symbol symbol) { return store.text(symbol); });
}

// Compares each text once, then sorts from the last column to the first.
RowOrder text_order(const Store& store, const Rows& rows, const Parts& parts) {
  RowOrder order(rows.size());
  std::iota(order.begin(), order.end(), 0U);
  if (rows.size() < 2) {
    return order;
  }
  const TextRanks ranks = rank_by_text(store, rows.cells());
  for (std::size_t column = rows.arity(); column-- > 0;) {
    order = by_column(rows, order, column, ranks, parts);
  }
  return order;
}

Rows sorted(const Store& store, const Rows& rows, const Parts& parts) {
  if (rows.arity() == 0) {
    return without_repeats(rows);
  }
  const RowOrder order = text_order(store, rows, parts);
  Rows ordered(rows.arity());
  Symbol* const cells = ordered.extend(rows.size()).data();
  parts.run([&](std::size_t part) {
    for_each_in_order(rows, order, part, parts, [&](std::size_t at, std::span<const Symbol> row) {
      Symbol* out = cells + at * row.size();
      for (const Symbol cell : row) {
        *out++ = cell;
      }
    });
  });
  return without_repeats(std::move(ordered));
}

Rows sorted(const Store& store, const Rows& rows) { return sorted(store, rows, {}); }

std::vector<std::pair<Symbol, Rows>> in_text_order(const Store& store, const Database& database) {
  std::vector<std::pair<Symbol, Rows>> tables;
  for (const auto& [predicate, rows] : database) {
    tables.emplace_back(predicate, sorted(store, rows));
  }
  std::ranges::sort(tables, {}, [&](const auto& table) { return store.text(table.first); });
  return tables;
}

}  // namespace udl
