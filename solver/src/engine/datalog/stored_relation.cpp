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

StoredRelation::Index& StoredRelation::add_index(Layout layout) {
  Index index{std::make_unique<Table>(layout, pipeline_->threads())};
  if (!layout.has_sets() && layout.key.size() + layout.values.size() < arity()) {
    layout.key.insert(layout.key.end(), layout.values.begin() + 1, layout.values.end());
    layout.values.resize(1);
    index.distinct = std::make_unique<Table>(std::move(layout), pipeline_->threads());
    index.distinct->track_unseen(true);
  }
  return indexes_.emplace_back(std::move(index));
}

Table& StoredRelation::primary(std::size_t set_column) {
  if (primary_ == nullptr) {
    primary_ = add_index(Layout::of_sets(arity(), set_column)).table.get();
    load_facts(*primary_);
  }
  return *primary_;
}

const Table* StoredRelation::existing(const Layout& layout) const {
  for (const auto& [table, distinct] : indexes_) {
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
    Table& table = *add_index(layout).table;
    load_facts(table);
    return table;
  }
  Buffer<Slice> rows;
  primary().list_seen(rows);
  Index& index = add_index(layout);
  feed(rows, index);
  if (!primary_->tracks_unseen()) {
    index.distinct.reset();
  }
  return *index.table;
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

void StoredRelation::feed(Slices slices, Index& index) {
  if (!index.distinct) {
    copy(*primary_, slices, *index.table);
    return;
  }
  copy(*primary_, slices, *index.distinct);
  Buffer<Slice> fresh;
  take_unseen(*index.distinct, fresh);
  copy(*index.distinct, fresh, *index.table);
}

void StoredRelation::copy(const Table& source, Slices slices, Table& table) {
  Buffer<Slice> storage;
  slices = shortened(slices, 1, storage);
  const Word set_column = source.layout().values.at(0);
  fill_table(*pipeline_, table, Dealer(slices.size(), Table::most_warmed, pipeline_->threads()),
             [&](Dealer::Run run, Outbox& outbox) {
               RowBuffer key(table.key_width());
               RowBuffer row(arity());
               const Slices part = slices.subspan(run.begin, run.end - run.begin);
               source.warm(part);
               for (const Slice& slice : part) {
                 const Words values = source.group(slice.group).values();
                 source.layout().assemble(source.key(slice.group), 0, row.data());
                 for (const Word value : values.first(slice.end).subspan(slice.begin)) {
                   row[set_column] = value;
                   post_row(row.data(), table.layout(), key.data(), outbox);
                 }
               }
             });
}

void StoredRelation::start_growing(std::size_t set_column) {
  primary_ = add_index(Layout::of_sets(arity(), set_column)).table.get();
  primary_->track_unseen(true);
  load_facts(*primary_);
}

void StoredRelation::take_unseen(Table& table, Buffer<Slice>& out) {
  std::array<std::size_t, most_shards> start;
  ShardSet shards = 0;
  std::size_t count = 0;
  for (std::size_t shard = 0; shard < table.shard_count(); ++shard) {
    const std::size_t groups = table.groups_with_unseen(shard);
    start[shard] = std::exchange(count, count + groups);
    shards |= groups > 0 ? ShardSet{1} << shard : 0;
  }
  out.clear();
  Slice* const first = out.extend(count);
  pipeline_->share(shards, count, [&](std::size_t shard, std::size_t /*member*/) {
    table.take_unseen(shard, first + start[shard]);
  });
}

Slices StoredRelation::advance() {
  take_unseen(*primary_, delta_);
  for (Index& index : indexes_) {
    if (index.table.get() != primary_) {
      feed(delta_, index);
    }
  }
  return delta_;
}

void StoredRelation::stop_growing() {
  primary_->track_unseen(false);
  delta_ = {};
  for (Index& index : indexes_) {
    index.distinct.reset();
  }
}

Rows StoredRelation::release() {
  Rows rows(arity());
  if (declared_->wanted && size() > 0) {
    const Table& kept = primary();
    std::erase_if(indexes_, [&](const Index& index) { return index.table.get() != &kept; });
    rows = flatten(kept, *pipeline_);
  }
  indexes_.clear();
  primary_ = nullptr;
  sample_ = {};
  return rows;
}

}  // namespace udl::datalog
