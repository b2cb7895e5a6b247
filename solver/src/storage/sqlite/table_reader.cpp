#include "solver/src/storage/sqlite/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "solver/src/storage/encoding.hpp"
#include "solver/src/tuning.hpp"

namespace udl::sqlite {
namespace {

/// Another program may have made an index with a collation of its own.
bool is_built_in(const std::string& collation) {
  const std::string name = storage::lower_case(collation);
  return name == "binary" || name == "nocase" || name == "rtrim";
}

/// Steps to the next choice of one value from each list, and says whether there was one.
bool next_choice(std::span<const std::vector<Value>> choices, std::span<std::size_t> chosen) {
  for (std::size_t at = 0; at < chosen.size(); ++at) {
    if (++chosen[at] < choices[at].size()) {
      return true;
    }
    chosen[at] = 0;
  }
  return false;
}

}  // namespace

TableReader::TableReader(const Cells& cells, Table table)
    : cells_(cells), table_(std::move(table)) {
  for (std::size_t position = 0; position < table_.indexes.size(); ++position) {
    const Key& key = table_.indexes[position];
    engine::TableIndex index;
    for (const std::size_t column : key.columns) {
      const auto argument = table_.argument_in(column);
      if (!argument) {
        break;
      }
      index.arguments.push_back(*argument);
    }
    index.unique = key.unique && index.arguments.size() == key.columns.size();
    if (!index.arguments.empty() && std::ranges::all_of(key.collations, is_built_in)) {
      indexes_.push_back(std::move(index));
      positions_.push_back(position);
    }
  }
}

std::size_t TableReader::size(const Universe& universe) {
  if (whole_ || table_.computed) {
    return whole(universe).rows.size();
  }
  if (!size_) {
    size_ = estimate_size();
    changes_since_sized_ = 0;
  }
  return *size_;
}

// Counting would read every page. The pages on the way to the first row tell how widely the B-tree
// branches: sqlite.org/dbstat.html.
std::size_t TableReader::estimate_size() const {
  Connection& connection = cells_.connection();
  connection.work_on(table_.name);
  try {
    Statement pages(connection, "SELECT pagetype, ncell FROM dbstat('main') WHERE name = ?1");
    pages.bind(0, table_.name);
    std::size_t rows = 1;
    while (pages.step()) {
      const auto cells = static_cast<std::size_t>(pages.integer(1));
      if (pages.text(0) == "leaf") {
        return rows * cells;
      }
      rows *= cells + 1;  // An overflow page has none.
    }
  } catch (const StatementError&) {  // NOLINT(bugprone-empty-catch): SQLite may lack dbstat.
  }
  Statement count(connection, "SELECT count(*) FROM " + table_.sql_name());
  count.step();
  return static_cast<std::size_t>(count.integer(0));
}

const TypedRows& TableReader::whole(const Universe& universe) {
  if (!whole_) {
    whole_ = cells_.read(table_, universe);
    size_ = whole_->rows.size();
    spent_ = 0;
  }
  return *whole_;
}

std::string TableReader::query_for(engine::IndexPrefix prefix) const {
  Key key = table_.indexes[positions_[prefix.index]];
  key.columns.resize(prefix.length);
  // Else statistics could make SQLite scan the table for each key.
  const std::string index = key.index.empty() ? "" : " INDEXED BY " + quote_name(key.index);
  return fmt::format("SELECT {} FROM {}{} WHERE {}", table_.each(table_.arguments, "{0}"),
                     table_.sql_name(), index, table_.condition(key, "IS"));
}

std::optional<TypedRows> TableReader::find(const Adornment& bound, const Rows& keys,
                                           const Universe& universe) {
  const engine::IndexPrefix prefix = engine::best_prefix(indexes_, bound);
  if (whole_ || prefix.length == 0) {
    return std::nullopt;
  }
  Connection& connection = cells_.connection();
  const std::size_t rows = size(universe);
  const std::size_t budget = rows > connection.limits().max_rows / 2 ? SIZE_MAX : rows;
  connection.work_on(table_.name);
  Statement query(connection, query_for(prefix));
  TypedRows found{.rows = Rows(table_.arity())};
  std::vector<std::vector<Value>> choices(prefix.length);
  bool goes_on = spent_ + (keys.size() * tuning::rows_per_lookup) <= budget;
  for (std::size_t row = 0; goes_on && row < keys.size(); ++row) {
    for (std::size_t at = 0; at < prefix.length; ++at) {
      const std::size_t argument = indexes_[prefix.index].arguments[at];
      const auto place = std::ranges::count(
          bound.begin(), bound.begin() + static_cast<std::ptrdiff_t>(argument), true);
      const Symbol constant = keys[row][static_cast<std::size_t>(place)];
      choices[at] = cells_.values_in(table_.column_of(argument), constant);
      goes_on = goes_on && connection.can_hold(cells_.store().text(constant));
    }
    goes_on = goes_on && add_rows(query, choices, budget, found, universe);
  }
  gave_up_ = gave_up_ || !goes_on;
  return goes_on ? std::optional(std::move(found)) : std::nullopt;
}

bool TableReader::add_rows(Statement& query, std::span<const std::vector<Value>> choices,
                           std::size_t budget, TypedRows& found, const Universe& universe) {
  std::vector<std::size_t> chosen(choices.size());
  std::vector<Value> values(choices.size());
  for (bool more = true; more; more = next_choice(choices, chosen)) {
    for (std::size_t at = 0; at < choices.size(); ++at) {
      values[at] = choices[at][chosen[at]];
    }
    query.bind_all(values);
    for (spent_ += tuning::rows_per_lookup; query.step();) {
      cells_.read_row(table_, query, found, universe);
      if (++spent_ > budget) {
        return false;
      }
    }
  }
  return true;
}

void TableReader::note_changes(std::size_t rows) {
  changes_since_sized_ += rows;
  if (size_ && changes_since_sized_ > *size_ / 2) {
    size_.reset();
  }
}

void TableReader::end_transaction() noexcept {
  whole_.reset();
  gave_up_before_ = std::exchange(gave_up_, false);
  spent_ -= std::min(spent_, tuning::lookup_rows_forgiven);
}

}  // namespace udl::sqlite
