#include "solver/src/engine/datalog/index.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {

namespace {

/// Another core may have written the records, and each header is found through the one before.
/// Both spans end together. Returns what is still unfetched.
Words prefetch_records(Words unfetched, Words unread) {
  while (unfetched.size() >= line_words &&
         unfetched.size() + tuning::outbox_read_ahead > unread.size()) {
    fetch_soon(unfetched.data());
    unfetched = unfetched.subspan(line_words);
  }
  return unfetched;
}

Symbol* write_group(const Index& index, GroupId id, Symbol* out) {
  const Word* key = index.key(id);
  const Words values = index.group(id).values();
  const std::size_t arity = index.key_width() + 1;
  const std::size_t set_column = index.layout().values[0];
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

}  // namespace

Layout Layout::of_sets(std::size_t arity, std::size_t set_column) {
  Layout layout;
  for (Word column = 0; column < arity; ++column) {
    (column == set_column ? layout.values : layout.key).push_back(column);
  }
  return layout;
}

Index::Index(Layout layout, std::size_t writers)
    : layout_(std::move(layout)), key_width_(layout_.key.size()), pools_(writers) {
  const std::size_t shards =
      writers == 1 || key_width_ == 0
          ? 1
          : std::min(most_shards, std::bit_ceil(tuning::shards_per_thread * writers));
  shard_mask_ = static_cast<Word>(shards - 1);
  shards_.reserve(shards);
  while (shards_.size() < shards) {
    shards_.push_back({Directory(key_width_, static_cast<unsigned>(std::countr_zero(shards)))});
  }
}

std::size_t Index::row_count() const {
  std::size_t words = 0;
  for (const Shard& shard : shards_) {
    words += shard.words;
  }
  return layout_.has_sets() ? words : words / layout_.stride();
}

std::size_t Index::group_count() const {
  std::size_t groups = 0;
  for (const Shard& shard : shards_) {
    groups += shard.groups.size();
  }
  return groups;
}

void Index::prefetch(std::span<const std::uint64_t> codes) const {
  for (const std::uint64_t code : codes) {
    shards_[shard_of(code)].keys.prefetch_slot(code);
  }
  std::array<const Group*, tuning::most_prefetched> groups;
  std::size_t found = 0;
  for (const std::uint64_t code : codes) {
    const Shard& shard = shards_[shard_of(code)];
    if (const Word number = shard.keys.guess(code); number != no_word) {
      groups[found] = &shard.groups[number];
      fetch_soon(groups[found++]);
    }
  }
  for (const Group* group : std::span(groups).first(found)) {
    group->prefetch_values();
  }
}

void Index::prefetch(Slices slices) const {
  for (const Slice& slice : slices) {
    fetch_soon(&group(slice.group));
    fetch_soon(key(slice.group));
  }
  for (const Slice& slice : slices) {
    fetch_soon(group(slice.group).data() + slice.begin);
  }
}

inline void Index::merge_record(Shard& shard, Word number, const Word* record, Pool& pool) const {
  Group& group = shard.groups[number];
  const Word before = group.size();
  const Words words(record + 1 + key_width_, Record::size(*record));
  if (!layout_.has_sets()) {
    group.append(words, pool);
  } else if (Record::kind(*record) == Record::Kind::Values) {
    group.insert(words, pool);
  } else if (Record::kind(*record) == Record::Kind::DistinctValues) {
    group.insert_distinct(words, pool);
  } else {
    group.insert(Bits{words[0], words.subspan(1)}, pool);
  }
  shard.words += group.size() - before;
  if (tracking_ && before == group.seen() && group.size() > before) {
    shard.changed.push_back(number);
  }
}

// A record touches a slot, a group and its values, each found through the one before. Taking
// many records through one stage at a time lets their cache misses overlap.
std::size_t Index::merge(std::size_t shard_number, Words records, std::size_t writer) {
  struct Staged {
    const Word* record;
    std::uint64_t code;
    Word number;
  };
  std::array<Staged, tuning::most_prefetched> stage;
  Shard& shard = shards_[shard_number];
  const std::size_t before = shard.words;
  Words unfetched = is_sharded() ? records : Words();
  while (!records.empty()) {
    std::size_t count = 0;
    for (; count < stage.size() && !records.empty(); ++count) {
      unfetched = prefetch_records(unfetched, records);
      stage[count].record = records.data();
      stage[count].code = code_of(records.data() + 1, key_width_);
      shard.keys.prefetch_slot(stage[count].code);
      records = records.subspan(1 + key_width_ + Record::size(records[0]));
    }
    const std::span staged(stage.data(), count);
    for (Staged& one : staged) {
      one.number = shard.keys.find(one.record + 1, one.code);
      if (one.number == no_word) {
        one.number = shard.keys.add(one.record + 1, one.code);
        shard.groups.push_back({});
      }
      fetch_soon(&shard.groups[one.number]);
    }
    for (const Staged& one : staged) {
      shard.groups[one.number].prefetch_values();
    }
    for (const Staged& one : staged) {
      merge_record(shard, one.number, one.record, pools_[writer]);
    }
  }
  return layout_.has_sets() ? shard.words - before : (shard.words - before) / layout_.stride();
}

Slice Index::add(const Word* key, Words values) {
  std::vector<Word> record{Record::header(Record::Kind::Values, values.size())};
  record.insert(record.end(), key, key + key_width_);
  record.insert(record.end(), values.begin(), values.end());
  merge(shard_of(code_of(key, key_width_)), record, 0);
  const GroupId id = find(key);
  return {id, group(id).size() - layout_.stride(), group(id).size()};
}

std::size_t Index::erase(const Word* key, Words values) {
  const GroupId id = find(key);
  Shard& shard = shards_[id.shard];
  Group& group = shard.groups[id.number];
  const std::size_t searched = group.erase(values, pools_[0]);
  shard.words -= values.size();
  if (group.size() == 0) {
    shard.keys.erase(id.number);
    group = shard.groups.back();
    shard.groups.pop_back();
  }
  return searched;
}

std::size_t Index::bytes() const {
  std::size_t total = sizeof(Index);
  for (const Shard& shard : shards_) {
    total += sizeof(Shard) + shard.keys.bytes() + shard.groups.capacity() * sizeof(Group) +
             shard.changed.capacity() * sizeof(Word);
  }
  for (const Pool& pool : pools_) {
    total += sizeof(Pool) + pool.bytes();
  }
  return total;
}

void Index::mark_all_seen() {
  for (Shard& shard : shards_) {
    for (Group& group : shard.groups) {
      group.mark_seen();
    }
  }
}

void Index::take_unseen(std::size_t shard_number, Slice* out) {
  Shard& shard = shards_[shard_number];
  const auto take = [&](Word number) {
    Group& group = shard.groups[number];
    if (group.seen() < group.size()) {
      *out++ = {{static_cast<Word>(shard_number), number}, group.seen(), group.size()};
      group.mark_seen();
    }
  };
  if (shard.changed.size() * tuning::groups_per_change_to_scan > shard.groups.size()) {
    for (Word number = 0; number < shard.groups.size(); ++number) {
      take(number);
    }
  } else {
    std::for_each(shard.changed.begin(), shard.changed.end(), take);
  }
  shard.changed.clear();
}

void Index::list_seen(Buffer<Slice>& out) const {
  const std::size_t start = out.size();
  Slice* next = out.extend(group_count());
  std::size_t count = 0;
  for (Word shard = 0; shard < shards_.size(); ++shard) {
    Word number = 0;
    for (const Group& group : shards_[shard].groups) {
      const Word end = tracking_ ? group.seen() : group.size();
      next[count] = {{shard, number++}, 0, end};
      count += end > 0 ? 1 : 0;
    }
  }
  out.resize(start + count);
}

void Index::write_rows(std::size_t shard, Symbol* out) const {
  constexpr Word ahead = 8;
  const Word groups = group_count(shard);
  for (Word number = 0; number < groups; ++number) {
    shards_[shard].groups[std::min(number + ahead, groups - 1)].prefetch_values();
    out = write_group(*this, {static_cast<Word>(shard), number}, out);
  }
}

}  // namespace udl::datalog
