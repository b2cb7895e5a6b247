// Output goes by text, never by id, so that it does not depend on the order of loading.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "udl/kernel/database.hpp"

namespace udl {

void sort_by_text(const Store& store, std::vector<Symbol>& symbols);

/// Calls `work(worker)` for each worker below `count`, perhaps on several threads.
struct Workers {
  using Work = std::function<void(std::size_t worker)>;

  std::size_t count = 1;
  std::function<void(const Work&)> run = [](const Work& work) { work(0); };
};

using RowOrder = detail::BulkVector<std::uint32_t>;

/// The indexes of the rows in the order of their texts. Equal rows keep their order.
RowOrder text_order(const Store& store, const Rows& rows, const Workers& workers);

/// As the public `sorted`.
Rows sorted(const Store& store, const Rows& rows, const Workers& workers);

using WorkersFor = std::function<Workers(std::size_t rows)>;
inline Workers one_worker(std::size_t /*rows*/) { return {}; }

/// The predicates by name, each with its rows `sorted`.
std::vector<std::pair<Symbol, Rows>> in_text_order(const Store& store, const Database& database,
                                                   const WorkersFor& workers_for = one_worker);

}  // namespace udl
