// Where one thread leaves the rows that it derives, sorted by shard, until they are merged.
// No index changes while a join reads it, so neither reading nor merging needs a lock.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>

#include "solver/src/engine/datalog/index.hpp"
#include "solver/src/tuning.hpp"

namespace udl::datalog {

class alignas(cache_line) Outbox {
 public:
  /// Drops all records, and takes rows for `index` from now on.
  void open(const Index& index) {
    for (; used_ != 0; used_ &= used_ - 1) {
      records_[static_cast<std::size_t>(std::countr_zero(used_))].clear();
    }
    index_ = &index;
    last_ = nullptr;
    weight_ = 0;
  }

  /// Room for more words of the key's group. A run of rows with one key becomes one record.
  Word* add(const Word* key, std::size_t words) {
    if (last_ != nullptr && continues_last(key)) {
      weight_ += words;
      (*last_)[last_header_] += Record::header(Record::Kind::Values, words);
      return last_->extend(words);
    }
    return start(Record::Kind::Values, key, words);
  }

  void add_values(const Word* key, Words values, bool distinct) {
    while (!values.empty()) {
      const std::size_t count = std::min(values.size(), longest_record);
      Word* out =
          distinct && count > 2 ? start(Record::Kind::DistinctValues, key, count) : add(key, count);
      if (count == 1) {
        *out = values[0];
      } else {
        std::copy_n(values.data(), count, out);
      }
      values = values.subspan(count);
    }
  }

  /// About `count` of the bits are set.
  void add_bits(const Word* key, Bits bits, std::size_t count) {
    Word* out = start(Record::Kind::Bits, key, 1 + bits.words.size());
    *out = bits.first;
    std::copy(bits.words.begin(), bits.words.end(), out + 1);
    weight_ += count;
  }

  [[nodiscard]] ShardSet used() const { return used_; }
  [[nodiscard]] Words records(std::size_t shard) const { return records_[shard]; }
  /// About how much work merging the records is.
  [[nodiscard]] std::size_t weight() const { return weight_; }

 private:
  /// Far less than a header can count.
  static constexpr std::size_t longest_record = std::size_t{1} << 24U;

  [[nodiscard]] bool continues_last(const Word* key) const {
    const Word* record = last_->data() + last_header_;
    for (std::size_t column = 0; column < index_->key_width(); ++column) {
      if (record[1 + column] != key[column]) {
        return false;
      }
    }
    return Record::size(*record) < longest_record;
  }

  /// The core that merged the last batch still has a copy of these lines, which a write waits for.
  static void prefetch_for_writing(const Buffer<Word>& records, std::size_t words) {
    constexpr std::size_t distance = tuning::outbox_write_ahead;
    const std::size_t end = std::min(records.size() + distance, records.capacity());
    for (std::size_t at = records.size() - words + distance; at < end; at += line_words) {
      __builtin_prefetch(records.data() + at, 1);
    }
  }

  Word* start(Record::Kind kind, const Word* key, std::size_t words) {
    const std::size_t width = index_->key_width();
    const Word shard = index_->shard_of(code_of(key, width));
    Buffer<Word>& records = records_[shard];
    used_ |= ShardSet{1} << shard;
    weight_ += 1 + width + words;
    last_ = kind == Record::Kind::Values ? &records : nullptr;
    last_header_ = records.size();
    Word* out = records.extend(1 + width + words);
    if (index_->is_sharded()) {
      prefetch_for_writing(records, 1 + width + words);
    }
    *out++ = Record::header(kind, words);
    if (width == 1) {
      *out = *key;
    } else {
      std::copy_n(key, width, out);
    }
    return out + width;
  }

  const Index* index_ = nullptr;
  /// The buffer that ends with the latest record, if more values may join that.
  Buffer<Word>* last_ = nullptr;
  std::size_t last_header_ = 0;
  std::size_t weight_ = 0;
  ShardSet used_ = 0;
  std::array<Buffer<Word>, most_shards> records_;
};

}  // namespace udl::datalog
