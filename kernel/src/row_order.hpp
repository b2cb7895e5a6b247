// Output goes by text, never by id, so that it does not depend on the order of loading.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "udl/kernel/database.hpp"

namespace udl {

void sort_by_text(const Store& store, std::vector<Symbol>& symbols);

using RowOrder = detail::BulkVector<std::uint32_t>;

/// The indexes of the rows in the order of their texts. Equal rows keep their order.
RowOrder text_order(const Store& store, const Rows& rows);

/// The predicates by name, each with its rows `sorted`.
std::vector<std::pair<Symbol, Rows>> in_text_order(const Store& store, const Database& database);

}  // namespace udl
