#include "solver/src/engine/datalog/stored_relation.hpp"

#include <boost/container/small_vector.hpp>

#include <array>
#include <cmath>
#include <utility>

#include "solver/src/tuning.hpp"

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

/// Fills the index by calling `post(chunk, outbox)` on chunks of the numbers below `count`.
template <typename Post>
void fill_index(Pipeline& pipeline, Index& index, ChunkQueue&& chunks, const Post& post) {
  pipeline.fill(index, RowSource::Copied, Sharing::Free, [&](Producer producer) {
    while (producer.outbox.weight() < producer.budget) {
      const Chunk chunk = chunks.next(producer.thread);
      if (chunk.empty()) {
        return false;
      }
      post(chunk, producer.outbox);
    }
    return true;
  });
}

}  // namespace

StoredRelation::StoredRelation(const Relation& declared, Pipeline& pipeline)
    : declared_(&declared),
      pipeline_(&pipeline),
      own_(declared.kept == nullptr ? std::make_unique<Contents>() : nullptr),
      contents_(own_ ? own_.get() : declared.kept) {}

std::size_t StoredRelation::size() const {
  if (contents_->primary != nullptr) {
    return contents_->primary->row_count();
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
  if (rows < tuning::fewest_rows_to_sample) {
    return std::pow(rows, 1 - static_cast<double>(key.size()) / static_cast<double>(arity()));
  }
  if (rows > 2 * contents_->sample.population()) {
    contents_->sample =
        contents_->primary == nullptr ? Sample(*declared_->facts) : Sample(*contents_->primary);
  }
  return contents_->sample.fan_out(key);
}

StoredRelation::Entry StoredRelation::make_index(Layout layout) const {
  Entry entry{std::make_unique<Index>(layout, pipeline_->threads())};
  if (!layout.has_sets() && layout.key.size() + layout.values.size() < arity()) {
    layout.key.insert(layout.key.end(), layout.values.begin() + 1, layout.values.end());
    layout.values.resize(1);
    entry.distinct = std::make_unique<Index>(std::move(layout), pipeline_->threads());
    entry.distinct->track_unseen(true);
  }
  return entry;
}

Index& StoredRelation::add_index(Entry entry) {
  return *contents_->indexes.emplace_back(std::move(entry)).index;
}

Index& StoredRelation::primary(std::size_t set_column) {
  if (contents_->primary == nullptr) {
    Entry entry = make_index(Layout::of_sets(arity(), set_column));
    load(declared_->facts, *entry.index);
    contents_->primary = &add_index(std::move(entry));
  }
  return *contents_->primary;
}

const Index* StoredRelation::existing(const Layout& layout) const {
  for (const auto& [index, distinct] : contents_->indexes) {
    if (layout.values.empty() ? index->layout().key == layout.key : index->layout() == layout) {
      return index.get();
    }
  }
  return nullptr;
}

const Index& StoredRelation::index(const Layout& layout) {
  if (const Index* found = existing(layout)) {
    return *found;
  }
  if (contents_->primary == nullptr && layout.values.size() == 1 &&
      layout.key.size() + 1 == arity()) {
    return primary(layout.values[0]);
  }
  // Lists do not remove repeated facts, so they are filled from the primary index.
  if (contents_->primary == nullptr && layout.has_sets()) {
    Entry entry = make_index(layout);
    load(declared_->facts, *entry.index);
    return add_index(std::move(entry));
  }
  Buffer<Slice> rows;
  primary().list_seen(rows);
  Entry entry = make_index(layout);
  feed(rows, entry);
  if (!contents_->primary->tracks_unseen()) {
    entry.distinct.reset();
  }
  return add_index(std::move(entry));
}

std::size_t StoredRelation::add(const Rows* rows) {
  const std::size_t before = primary().row_count();
  load(rows, primary());
  return size() - before;
}

void StoredRelation::load(const Rows* facts, Index& index) {
  if (facts == nullptr || facts->empty()) {
    return;
  }
  fill_index(*pipeline_, index,
             ChunkQueue(facts->size(), tuning::most_rows_per_chunk, pipeline_->threads()),
             [&](Chunk chunk, Outbox& outbox) {
               RowBuffer key(index.key_width());
               for (std::size_t row = chunk.begin; row < chunk.end; ++row) {
                 post_row((*facts)[row].data(), index.layout(), key.data(), outbox);
               }
             });
}

void StoredRelation::feed(Slices slices, Entry& entry) {
  if (!entry.distinct) {
    copy(*contents_->primary, slices, *entry.index);
    return;
  }
  copy(*contents_->primary, slices, *entry.distinct);
  Buffer<Slice> fresh;
  take_unseen(*entry.distinct, fresh);
  copy(*entry.distinct, fresh, *entry.index);
}

void StoredRelation::copy(const Index& source, Slices slices, Index& index) {
  Buffer<Slice> storage;
  slices = shortened(slices, 1, storage);
  const Word set_column = source.layout().values.at(0);
  fill_index(*pipeline_, index,
             ChunkQueue(slices.size(), tuning::most_prefetched, pipeline_->threads()),
             [&](Chunk chunk, Outbox& outbox) {
               RowBuffer key(index.key_width());
               RowBuffer row(arity());
               const Slices part = slices.subspan(chunk.begin, chunk.end - chunk.begin);
               source.prefetch(part);
               for (const Slice& slice : part) {
                 const Words values = source.group(slice.group).values();
                 source.layout().assemble(source.key(slice.group), 0, row.data());
                 for (const Word value : values.first(slice.end).subspan(slice.begin)) {
                   row[set_column] = value;
                   post_row(row.data(), index.layout(), key.data(), outbox);
                 }
               }
             });
}

void StoredRelation::start_growing(std::size_t set_column) {
  contents_->primary = &add_index(make_index(Layout::of_sets(arity(), set_column)));
  contents_->primary->track_unseen(true);
  load(declared_->facts, *contents_->primary);
}

void StoredRelation::continue_growing(Time time) {
  // A list that leaves out a column could not tell new rows from those that it has.
  std::erase_if(contents_->indexes, [&](const Entry& entry) {
    const Layout& layout = entry.index->layout();
    return !layout.has_sets() && layout.key.size() + layout.values.size() < arity();
  });
  for (const Entry& entry : contents_->indexes) {
    entry.index->allow_writers(pipeline_->threads());
  }
  if (!contents_->is_all_seen) {
    contents_->primary->mark_all_seen();
  }
  contents_->primary->track_unseen(true);
  time_of_gains_ = time;
}

void StoredRelation::take_unseen(Index& index, Buffer<Slice>& out) {
  std::array<std::size_t, most_shards> start;
  ShardSet shards = 0;
  std::size_t count = 0;
  for (std::size_t shard = 0; shard < index.shard_count(); ++shard) {
    const std::size_t groups = index.groups_with_unseen(shard);
    start[shard] = std::exchange(count, count + groups);
    shards |= groups > 0 ? ShardSet{1} << shard : 0;
  }
  out.clear();
  Slice* const first = out.extend(count);
  pipeline_->share(shards, count, [&](std::size_t shard, std::size_t /*thread*/) {
    index.take_unseen(shard, first + start[shard]);
  });
}

Slices StoredRelation::advance() {
  take_unseen(*contents_->primary, delta_);
  if (time_of_gains_ && !delta_.empty()) {
    contents_->history.changed = *time_of_gains_;
    contents_->log.add(*time_of_gains_, delta_, size());
  }
  for (Entry& entry : contents_->indexes) {
    if (entry.index.get() != contents_->primary) {
      feed(delta_, entry);
    }
  }
  return delta_;
}

void StoredRelation::stop_growing() {
  contents_->primary->track_unseen(false);
  contents_->is_all_seen = true;
  delta_ = {};
  for (Entry& entry : contents_->indexes) {
    entry.distinct.reset();
  }
}

Rows StoredRelation::rows_of(const Index& index) {
  Rows rows(arity());
  std::array<Symbol*, most_shards> starts{rows.extend(index.row_count()).data()};
  for (std::size_t shard = 1; shard < index.shard_count(); ++shard) {
    starts[shard] = starts[shard - 1] + index.row_count(shard - 1) * arity();
  }
  pipeline_->check();
  pipeline_->share(
      arity() == 0 ? 0 : first_shards(index.shard_count()), rows.cells().size(),
      [&](std::size_t shard, std::size_t /*thread*/) { index.write_rows(shard, starts[shard]); });
  return rows;
}

Rows StoredRelation::release() {
  if (!own_) {
    // Commits change facts in their primary index, so those that are kept all have one.
    const Index& index = primary();
    return declared_->wanted ? rows_of(index) : Rows(arity());
  }
  Rows rows(arity());
  if (declared_->wanted && size() > 0) {
    const Index& kept = primary();
    std::erase_if(contents_->indexes,
                  [&](const Entry& entry) { return entry.index.get() != &kept; });
    rows = rows_of(kept);
  }
  *own_ = {};
  return rows;
}

}  // namespace udl::datalog
