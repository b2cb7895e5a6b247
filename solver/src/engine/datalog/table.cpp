#include "solver/src/engine/datalog/table.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace udl::datalog {

namespace {

/// Another core may have written the records, and each header is found through the one before.
/// Both spans end together. Returns what is still unfetched.
Words fetch_ahead(Words unfetched, Words unread) {
  constexpr std::size_t distance = 1024;
  while (unfetched.size() >= line_words && unfetched.size() + distance > unread.size()) {
    fetch_soon(unfetched.data());
    unfetched = unfetched.subspan(line_words);
  }
  return unfetched;
}

}  // namespace

Layout Layout::of_sets(std::size_t arity, std::size_t set_column) {
  Layout layout;
  for (Word column = 0; column < arity; ++column) {
    (column == set_column ? layout.values : layout.key).push_back(column);
  }
  return layout;
}

Table::Table(Layout layout, std::size_t writers)
    : layout_(std::move(layout)), key_width_(layout_.key.size()), pools_(writers) {
  // With several shards each, a writer that is done early can take over from a slower one.
  constexpr std::size_t shards_per_writer = 4;
  const std::size_t shards =
      writers == 1 || key_width_ == 0
          ? 1
          : std::min(most_shards, std::bit_ceil(shards_per_writer * writers));
  shard_mask_ = static_cast<Word>(shards - 1);
  shards_.reserve(shards);
  while (shards_.size() < shards) {
    shards_.push_back({Directory(key_width_, static_cast<unsigned>(std::countr_zero(shards)))});
  }
}

std::size_t Table::row_count() const {
  std::size_t words = 0;
  for (const Shard& shard : shards_) {
    words += shard.words;
  }
  return layout_.has_sets() ? words : words / layout_.stride();
}

std::size_t Table::group_count() const {
  std::size_t groups = 0;
  for (const Shard& shard : shards_) {
    groups += shard.groups.size();
  }
  return groups;
}

void Table::warm(std::span<const std::uint64_t> codes) const {
  for (const std::uint64_t code : codes) {
    shards_[shard_of(code)].keys.prefetch_slot(code);
  }
  std::array<const Group*, most_warmed> groups;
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

void Table::warm(Slices slices) const {
  for (const Slice& slice : slices) {
    fetch_soon(&group(slice.group));
    fetch_soon(key(slice.group));
  }
  for (const Slice& slice : slices) {
    fetch_soon(group(slice.group).data() + slice.begin);
  }
}

inline void Table::merge_record(Shard& shard, Word number, const Word* record, Pool& pool) const {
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
std::size_t Table::merge(std::size_t shard_number, Words records, std::size_t writer) {
  struct Staged {
    const Word* record;
    std::uint64_t code;
    Word number;
  };
  std::array<Staged, most_warmed> stage;
  Shard& shard = shards_[shard_number];
  const std::size_t before = shard.words;
  Words unfetched = records;
  while (!records.empty()) {
    std::size_t count = 0;
    for (; count < stage.size() && !records.empty(); ++count) {
      unfetched = fetch_ahead(unfetched, records);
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

void Table::take_unseen(std::size_t shard_number, Slice* out) {
  Shard& shard = shards_[shard_number];
  const auto take = [&](Word number) {
    Group& group = shard.groups[number];
    if (group.seen() < group.size()) {
      *out++ = {{static_cast<Word>(shard_number), number}, group.seen(), group.size()};
      group.mark_seen();
    }
  };
  // When many groups have changed, their order in memory is the faster one to read them in.
  constexpr std::size_t many = 8;
  if (shard.changed.size() * many > shard.groups.size()) {
    for (Word number = 0; number < shard.groups.size(); ++number) {
      take(number);
    }
  } else {
    std::for_each(shard.changed.begin(), shard.changed.end(), take);
  }
  shard.changed.clear();
}

void Table::list_seen(Buffer<Slice>& out) const {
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
  out.truncate(start + count);
}

}  // namespace udl::datalog
