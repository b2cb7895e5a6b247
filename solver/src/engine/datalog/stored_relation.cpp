#include "solver/src/engine/datalog/stored_relation.hpp"

#include <boost/container/small_vector.hpp>

#include <cmath>
#include <utility>

#include "solver/src/engine/datalog/flatten.hpp"

namespace udl::datalog {
namespace {

using RowBuffer = boost::container::small_vector<Word, 8>;

/// `key` is room for the key.
template <typename Cell>
void post_row(const Cell* row, const Layout& layout, Word* key, Outbox& outbox) {
  Word* next = key;
  for (const Word column : layout.key) {
    *next++ = static_cast<Word>(row[column]);
  }
  Word* out = outbox.add(key, layout.stride());
  *out = 0;
  for (const Word column : layout.values) {
    *out++ = static_cast<Word>(row[column]);
  }
}

/// Fills the table by calling `post(run, outbox)` on runs of the numbers below `count`.
template <typename Post>
void fill_table(Pipeline& pipeline, Table& table, Dealer&& dealer, const Post& post) {
  pipeline.pump(table, RowSource::Copied, Sharing::Free, [&](Shift shift) {
    while (shift.outbox.weight() < shift.budget) {
      const Dealer::Run run = dealer.next(shift.member);
      if (run.empty()) {
        return false;
      }
      post(run, shift.outbox);
    }
    return true;
  });
}

}  // namespace

std::size_t StoredRelation::size() const {
  if (primary_ != nullptr) {
    return primary_->row_count();
  }
  return declared_->facts == nullptr ? 0 : declared_->facts->size();
}

double StoredRelation::fan_out(const Columns& key) {
  const std::size_t rows = size();
  if (key.size() == arity()) {
    return 1;
  }
  if (key.empty()) {
    return static_cast<double>(rows);
  }
  constexpr std::size_t worth_sampling = 32;
  if (rows < worth_sampling) {
    return std::pow(rows, 1 - static_cast<double>(key.size()) / static_cast<double>(arity()));
  }
  if (rows > 2 * sample_.population()) {
    sample_ = primary_ == nullptr ? Sample(*declared_->facts) : Sample(*primary_);
  }
  return sample_.fan_out(key);
}

Table& StoredRelation::add_table(Layout layout) {
  return *tables_.emplace_back(std::make_unique<Table>(std::move(layout), pipeline_->threads()));
}

Table& StoredRelation::primary(std::size_t set_column) {
  if (primary_ == nullptr) {
    primary_ = &add_table(Layout::of_sets(arity(), set_column));
    load_facts(*primary_);
  }
  return *primary_;
}

const Table* StoredRelation::existing(const Layout& layout) const {
  for (const auto& table : tables_) {
    if (layout.values.empty() ? table->layout().key == layout.key : table->layout() == layout) {
      return table.get();
    }
  }
  return nullptr;
}

const Table& StoredRelation::table(const Layout& layout) {
  if (const Table* found = existing(layout)) {
    return *found;
  }
  if (primary_ == nullptr && layout.values.size() == 1 && layout.key.size() + 1 == arity()) {
    return primary(layout.values[0]);
  }
  // Lists do not remove repeated facts, so they are filled from the primary table.
  if (primary_ == nullptr && layout.has_sets()) {
    Table& table = add_table(layout);
    load_facts(table);
    return table;
  }
  Buffer<Slice> rows;
  primary().list_seen(rows);
  Table& table = add_table(layout);
  copy(rows, table);
  return table;
}

void StoredRelation::load_facts(Table& table) {
  const Rows* facts = declared_->facts;
  if (facts == nullptr || facts->empty()) {
    return;
  }
  constexpr std::size_t rows_per_run = 1024;
  fill_table(*pipeline_, table, Dealer(facts->size(), rows_per_run, pipeline_->threads()),
             [&](Dealer::Run run, Outbox& outbox) {
               RowBuffer key(table.key_width());
               for (std::size_t row = run.begin; row < run.end; ++row) {
                 post_row((*facts)[row].data(), table.layout(), key.data(), outbox);
               }
             });
}

void StoredRelation::copy(Slices slices, Table& table) {
  Buffer<Slice> storage;
  slices = shortened(slices, 1, storage);
  const Word set_column = primary_->layout().values.at(0);
  fill_table(*pipeline_, table, Dealer(slices.size(), Table::most_warmed, pipeline_->threads()),
             [&](Dealer::Run run, Outbox& outbox) {
               RowBuffer key(table.key_width());
               RowBuffer row(arity());
               const Slices part = slices.subspan(run.begin, run.end - run.begin);
               primary_->warm(part);
               for (const Slice& slice : part) {
                 const Words values = primary_->group(slice.group).values();
                 primary_->layout().assemble(primary_->key(slice.group), 0, row.data());
                 for (const Word value : values.first(slice.end).subspan(slice.begin)) {
                   row[set_column] = value;
                   post_row(row.data(), table.layout(), key.data(), outbox);
                 }
               }
             });
}

void StoredRelation::start_growing(std::size_t set_column) {
  primary_ = &add_table(Layout::of_sets(arity(), set_column));
  primary_->track_unseen(true);
  load_facts(*primary_);
}

Slices StoredRelation::advance() {
  std::array<std::size_t, most_shards> start;
  ShardSet shards = 0;
  std::size_t count = 0;
  for (std::size_t shard = 0; shard < primary_->shard_count(); ++shard) {
    const std::size_t groups = primary_->groups_with_unseen(shard);
    start[shard] = std::exchange(count, count + groups);
    shards |= groups > 0 ? ShardSet{1} << shard : 0;
  }
  delta_.clear();
  Slice* out = delta_.extend(count);
  pipeline_->share(shards, count, [&](std::size_t shard, std::size_t /*member*/) {
    primary_->take_unseen(shard, out + start[shard]);
  });
  for (const auto& table : tables_) {
    if (table.get() != primary_) {
      copy(delta_, *table);
    }
  }
  return delta_;
}

void StoredRelation::stop_growing() {
  primary_->track_unseen(false);
  delta_ = {};
}

Rows StoredRelation::release() {
  Rows rows(arity());
  if (declared_->wanted && size() > 0) {
    const Table& kept = primary();
    std::erase_if(tables_, [&](const auto& table) { return table.get() != &kept; });
    rows = flatten(kept, *pipeline_);
  }
  tables_.clear();
  primary_ = nullptr;
  sample_ = {};
  return rows;
}

}  // namespace udl::datalog
