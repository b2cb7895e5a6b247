#include "kernel/internal/row_order.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "kernel/internal/buffer.hpp"
#include "kernel/internal/terms.hpp"

namespace udl {
namespace {

/// One worker's share of the places below a size.
auto share_of(std::size_t size, std::size_t worker, const Workers& workers) {
  return std::pair(size * worker / workers.count, size * (worker + 1) / workers.count);
}

/// Sorts a share on each thread, then merges the shares.
void sort_by_text(const Store& store, std::span<Symbol> symbols, const Workers& workers) {
  const auto text = [&](Symbol symbol) { return store.text(symbol); };
  workers.run([&](std::size_t worker) {
    const auto [begin, end] = share_of(symbols.size(), worker, workers);
    std::ranges::sort(symbols.first(end).subspan(begin), {}, text);
  });
  for (std::size_t worker = 1; worker < workers.count; ++worker) {
    const auto [begin, end] = share_of(symbols.size(), worker, workers);
    Symbol* const first = symbols.data();
    std::ranges::inplace_merge(first, first + begin, first + end, {}, text);
  }
}

struct TextRanks {
  /// For each symbol that occurs, its place among those.
  std::vector<std::uint32_t> of_symbol;
  std::size_t count = 0;
};

TextRanks rank_by_text(const Store& store, std::span<const Symbol> cells, const Workers& workers) {
  std::vector<std::uint32_t> ranks(store.symbol_count());
  std::vector<std::vector<Symbol>> found(workers.count);
  workers.run([&](std::size_t worker) {
    const auto [begin, end] = share_of(cells.size(), worker, workers);
    std::vector<Symbol> claimed;
    for (const Symbol cell : cells.first(end).subspan(begin)) {
      const std::atomic_ref mark(ranks[index_of(cell)]);
      if (mark.load(std::memory_order_relaxed) == 0 && mark.exchange(1) == 0) {
        claimed.push_back(cell);
      }
    }
    found[worker] = std::move(claimed);
  });
  std::vector<Symbol> used;
  for (const std::vector<Symbol>& claimed : found) {
    used.insert(used.end(), claimed.begin(), claimed.end());
  }
  sort_by_text(store, used, workers);
  for (std::uint32_t rank = 0; rank < used.size(); ++rank) {
    ranks[index_of(used[rank])] = rank;
  }
  return {std::move(ranks), used.size()};
}

/// Calls `visit(at, row)` for the worker's places in `order`, fetching the rows ahead of their
/// turn.
void for_each_in_order(const Rows& rows, const RowOrder& order, std::size_t worker,
                       const Workers& workers, const auto& visit) {
  constexpr std::size_t ahead = 32;
  const auto [begin, end] = share_of(order.size(), worker, workers);
  for (std::size_t at = begin; at < end; ++at) {
    fetch_soon(rows[order[std::min(at + ahead, end - 1)]].data());
    visit(at, rows[order[at]]);
  }
}

/// Sorts by counting, and keeps the order of rows that agree in the column.
RowOrder by_column(const Rows& rows, const RowOrder& order, std::size_t column,
                   const TextRanks& ranks, const Workers& workers) {
  detail::BulkVector<std::uint32_t> rank_at(order.size());
  std::vector<RowOrder> starts(workers.count);
  workers.run([&](std::size_t worker) {
    RowOrder& counts = starts[worker];
    counts.assign(ranks.count, 0);
    for_each_in_order(rows, order, worker, workers,
                      [&](std::size_t at, std::span<const Symbol> row) {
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
  workers.run([&](std::size_t worker) {
    const auto [begin, end] = share_of(order.size(), worker, workers);
    for (std::size_t at = begin; at < end; ++at) {
      next[starts[worker][rank_at[at]]++] = order[at];
    }
  });
  return next;
}

Rows without_repeats(const Rows& ordered) {
  Rows distinct(ordered.arity());
  for (std::size_t row = 0; row < ordered.size(); ++row) {
    if (row == 0 || !std::ranges::equal(ordered[row], ordered[row - 1])) {
      distinct.add(ordered[row]);
    }
  }
  return distinct;
}

}  // namespace

void sort_by_text(const Store& store, std::vector<Symbol>& symbols) {
  sort_by_text(store, symbols, {});
}

// Compares each text once, then sorts from the last column to the first.
RowOrder text_order(const Store& store, const Rows& rows, const Workers& workers) {
  RowOrder order(rows.size());
  workers.run([&](std::size_t worker) {
    const auto [begin, end] = share_of(order.size(), worker, workers);
    std::iota(order.data() + begin, order.data() + end, static_cast<std::uint32_t>(begin));
  });
  if (rows.size() < 2) {
    return order;
  }
  const TextRanks ranks = rank_by_text(store, rows.cells(), workers);
  for (std::size_t column = rows.arity(); column-- > 0;) {
    order = by_column(rows, order, column, ranks, workers);
  }
  return order;
}

Rows sorted(const Store& store, const Rows& rows, const Workers& workers) {
  if (rows.arity() == 0) {
    return without_repeats(rows);
  }
  const RowOrder order = text_order(store, rows, workers);
  Rows ordered(rows.arity());
  Symbol* const cells = ordered.extend(rows.size()).data();
  std::atomic<bool> has_repeats = false;
  workers.run([&](std::size_t worker) {
    bool repeats = false;
    for_each_in_order(
        rows, order, worker, workers, [&](std::size_t at, std::span<const Symbol> row) {
          repeats = repeats || (at > 0 && std::ranges::equal(row, rows[order[at - 1]]));
          Symbol* out = cells + at * row.size();
          for (const Symbol cell : row) {
            *out++ = cell;
          }
        });
    if (repeats) {
      has_repeats = true;
    }
  });
  return has_repeats ? without_repeats(ordered) : std::move(ordered);
}

Rows sorted(const Store& store, const Rows& rows) { return sorted(store, rows, {}); }

std::vector<std::pair<Symbol, Rows>> in_text_order(const Store& store, const Database& database,
                                                   const WorkersFor& workers_for) {
  std::vector<std::pair<Symbol, Rows>> tables;
  for (const auto& [predicate, rows] : database) {
    tables.emplace_back(predicate, sorted(store, rows, workers_for(rows.size())));
  }
  std::ranges::sort(tables, {}, [&](const auto& table) { return store.text(table.first); });
  return tables;
}

}  // namespace udl
