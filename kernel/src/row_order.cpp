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
    if (std::exchange(ranks[index_of(cell)], 1) == 0) {
      used.push_back(cell);
    }
  }
  sort_by_text(store, used);
  for (std::uint32_t rank = 0; rank < used.size(); ++rank) {
    ranks[index_of(used[rank])] = rank;
  }
  return {std::move(ranks), used.size()};
}

/// Calls `visit(row)` for each index in `order`, fetching the rows ahead of their turn.
void for_each_in_order(const Rows& rows, std::span<const std::uint32_t> order, const auto& visit) {
  constexpr std::size_t ahead = 32;
  for (std::size_t at = 0; at < order.size(); ++at) {
    fetch_soon(rows[order[std::min(at + ahead, order.size() - 1)]].data());
    visit(order[at]);
  }
}

}  // namespace

void sort_by_text(const Store& store, std::vector<Symbol>& symbols) {
  std::ranges::sort(symbols, {}, [&](Symbol symbol) { return store.text(symbol); });
}

// Compares each text once, then sorts by counting, from the last column to the first.
RowOrder text_order(const Store& store, const Rows& rows) {
  RowOrder order(rows.size());
  std::iota(order.begin(), order.end(), 0U);
  if (rows.size() < 2) {
    return order;
  }
  const TextRanks ranks = rank_by_text(store, rows.cells());
  RowOrder next(rows.size());
  for (std::size_t column = rows.arity(); column-- > 0;) {
    const auto rank_of = [&](std::size_t row) {
      return ranks.of_symbol[index_of(rows[row][column])];
    };
    std::vector<std::uint32_t> starts(ranks.count + 1);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      ++starts[rank_of(row) + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for_each_in_order(rows, order, [&](std::uint32_t row) { next[starts[rank_of(row)]++] = row; });
    order.swap(next);
  }
  return order;
}

Rows sorted(const Store& store, const Rows& rows) {
  if (rows.arity() == 0) {
    Rows once;
    if (!rows.empty()) {
      once.add(rows[0]);
    }
    return once;
  }
  const RowOrder order = text_order(store, rows);
  Rows distinct(rows.arity());
  distinct.reserve(rows.size());
  std::span<const Symbol> previous;
  for_each_in_order(rows, order, [&](std::uint32_t row) {
    if (!std::ranges::equal(rows[row], std::exchange(previous, rows[row]))) {
      distinct.add(rows[row]);
    }
  });
  return distinct;
}

std::vector<std::pair<Symbol, Rows>> in_text_order(const Store& store, const Database& database) {
  std::vector<std::pair<Symbol, Rows>> tables;
  for (const auto& [predicate, rows] : database) {
    tables.emplace_back(predicate, sorted(store, rows));
  }
  std::ranges::sort(tables, {}, [&](const auto& table) { return store.text(table.first); });
  return tables;
}

}  // namespace udl
