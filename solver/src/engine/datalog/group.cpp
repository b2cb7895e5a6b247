#include "solver/src/engine/datalog/group.hpp"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

/// A hash table has this many slots for each value that the group has room for.
constexpr std::size_t slots_per_value = 2;

constexpr Word bit_of(Word value) { return Word{1} << (value % Bits::per_word); }

constexpr Word lowest_value(Word word, std::uint64_t bits) {
  return word * Bits::per_word + static_cast<Word>(std::countr_zero(bits));
}

constexpr std::uint64_t pair_at(const Word* words) {
  return words[0] | std::uint64_t{words[1]} << Bits::per_word;
}

constexpr Bits without_first_pair(Bits bits) { return {bits.first + 2, bits.words.subspan(2)}; }

}  // namespace

Word* Group::select(Words values, bool present, Word* out) const {
  const auto copy_where = [&](const auto& has) {
    for (const Word value : values) {
      *out = value;
      out += has(value) == present ? 1 : 0;
    }
    return out;
  };
  if (size_ <= searched) {
    return copy_where([copy = *this](Word value) { return copy.search(value); });
  }
  return copy_where([large = *large_](Word value) { return large.contains(value); });
}

std::size_t Group::capacity() const {
  if (size_ <= in_place) {
    return in_place;
  }
  return size_ <= searched ? std::bit_ceil(size_) : large_->capacity;
}

// The caller must then raise the size to `size`, because the size says which form the group has.
Word* Group::move_to_block(std::size_t size, Pool& pool) {
  const std::size_t words = std::bit_ceil(size);
  Word* block = pool.take(words);
  if (size <= searched) {
    std::fill_n(block, words, no_word);
  }
  std::copy_n(data(), size_, block);
  if (size_ > in_place) {
    pool.give_back(size_ <= searched ? several_ : large_->values, capacity());
  }
  if (size <= searched) {
    several_ = block;
    return block;
  }
  if (size_ <= searched) {
    large_ = new (pool.take(large_words)) Large{};
  }
  large_->values = block;
  large_->capacity = static_cast<Word>(words);
  return block;
}

void Group::append(Words values, Pool& pool) {
  const std::size_t size = size_ + values.size();
  Word* block = size > capacity() ? move_to_block(size, pool) : const_cast<Word*>(data());
  if (values.size() == 1) {
    block[size_] = values[0];
  } else {
    std::copy(values.begin(), values.end(), block + size_);
  }
  size_ = static_cast<Word>(size);
}

// A bitmap that is outgrown at least doubles, and a hash table is reconsidered only when the
// group doubles, so rebuilding costs little for each value.
void Group::Large::build_filter(Word size, Pool& pool) {
  const Words members(values, size);
  Word low = no_word;
  Word high = 0;
  for (const Word value : members) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  low /= Bits::per_word;
  const std::size_t range = high / Bits::per_word - low + 1;
  const std::size_t least = dense ? std::size_t{2} * filter_size : Pool::smallest;
  const std::size_t bitmap = std::bit_ceil(std::max(range, least));
  if (filter != nullptr) {
    pool.give_back(filter, filter_size);
  }
  dense = bitmap <= tuning::bitmap_words_per_value * capacity;
  const std::size_t words = dense ? bitmap : slots_per_value * capacity;
  filter = pool.take(words);
  filter_size = static_cast<Word>(words);
  first = low - std::min(low, static_cast<Word>((bitmap - range + 1) / 2));
  std::fill_n(filter, words, dense ? 0 : no_word);
  const Large built = *this;
  for (const Word value : members) {
    if (built.dense) {
      built.filter[value / Bits::per_word - built.first] |= bit_of(value);
    } else {
      built.filter[built.slot_of(value)] = value;
    }
  }
}

// The values behind a gap in the hash table are placed again, since a search ends there.
void Group::Large::remove_from_filter(Word value) const {
  if (dense) {
    filter[value / Bits::per_word - first] &= ~bit_of(value);
    return;
  }
  const Word mask = filter_size - 1;
  Word slot = slot_of(value);
  filter[slot] = no_word;
  for (slot = (slot + 1) & mask; filter[slot] != no_word; slot = (slot + 1) & mask) {
    const Word moved = std::exchange(filter[slot], no_word);
    filter[slot_of(moved)] = moved;
  }
}

// The size says which form and block a small group has, so it is made anew.
void Group::shrink_to_searched(Word size, Pool& pool) {
  std::array<Word, searched> rest;
  std::copy_n(data(), size, rest.begin());
  if (size_ > searched) {
    pool.give_back(large_->values, large_->capacity);
    if (large_->filter != nullptr) {
      pool.give_back(large_->filter, large_->filter_size);
    }
    pool.give_back(reinterpret_cast<Word*>(large_), large_words);
  } else if (size_ > in_place) {
    pool.give_back(several_, capacity());
  }
  *this = {};
  append({rest.data(), size}, pool);
}

std::size_t Group::erase(Words row, Pool& pool) {
  Word* const block = const_cast<Word*>(data());
  const auto size = static_cast<Word>(size_ - row.size());
  std::size_t at = 0;
  while (block[at] != row[0] || !std::equal(row.begin(), row.end(), block + at)) {
    at += row.size();
  }
  if (at < size) {
    std::copy_n(block + size, row.size(), block + at);
  }
  if (size <= searched) {
    shrink_to_searched(size, pool);
    return at;
  }
  if (large_->filter != nullptr) {
    large_->remove_from_filter(row[0]);
  }
  size_ = size;
  return at;
}

void Group::add_absent(Word value, Pool& pool) {
  append({&value, 1}, pool);
  if (size_ <= searched) {
    return;
  }
  const Word word = value / Bits::per_word - large_->first;
  if (large_->dense && word < large_->filter_size) {
    large_->filter[word] |= bit_of(value);
  } else {
    large_->build_filter(size_, pool);
  }
}

// These two insert until the group is full or a value is out of range, and return what is left.
// Whether a value is new cannot be predicted, so each is written and only the size depends on it.
Words Group::insert_in_bitmap(Words values) {
  const Large large = *large_;
  Word size = size_;
  std::size_t done = 0;
  for (; done < values.size() && size < large.capacity; ++done) {
    const Word value = values[done];
    const Word word = value / Bits::per_word - large.first;
    if (word >= large.filter_size) {
      break;
    }
    const Word before = large.filter[word];
    large.filter[word] = before | bit_of(value);
    large.values[size] = value;
    size += (~before >> (value % Bits::per_word)) & 1U;
  }
  size_ = size;
  return values.subspan(done);
}

Words Group::insert_in_hash_table(Words values) {
  const Large large = *large_;
  Word size = size_;
  std::size_t done = 0;
  for (; done < values.size() && size < large.capacity; ++done) {
    const Word value = values[done];
    large.values[size] = value;
    size += std::exchange(large.filter[large.slot_of(value)], value) == no_word ? 1U : 0U;
  }
  size_ = size;
  return values.subspan(done);
}

void Group::insert(Words values, Pool& pool) {
  while (!values.empty()) {
    if (size_ > searched) {
      values = large_->dense ? insert_in_bitmap(values) : insert_in_hash_table(values);
      if (values.empty()) {
        return;
      }
    }
    if (!contains(values[0])) {
      add_absent(values[0], pool);
    }
    values = values.subspan(1);
  }
}

void Group::insert_distinct(Words values, Pool& pool) {
  if (size_ > 0) {
    insert(values, pool);
    return;
  }
  append(values, pool);
  if (size_ > searched) {
    large_->build_filter(size_, pool);
  }
}

// Goes on until the group is nearly full or a word is out of range, and returns what is left.
Bits Group::unite_with_bitmap(Bits bits) {
  const Large large = *large_;
  Word size = size_;
  for (; !bits.words.empty(); bits = without_first_pair(bits)) {
    const Word word = bits.first - large.first;
    if (word >= large.filter_size - 1) {
      break;
    }
    std::uint64_t fresh = pair_at(bits.words.data()) & ~pair_at(large.filter + word);
    if (size + 2 * Bits::per_word > large.capacity &&
        size + static_cast<Word>(std::popcount(fresh)) > large.capacity) {
      break;
    }
    large.filter[word] |= bits.words[0];
    large.filter[word + 1] |= bits.words[1];
    for (; fresh != 0; fresh &= fresh - 1) {
      large.values[size++] = lowest_value(bits.first, fresh);
    }
  }
  size_ = size;
  return bits;
}

void Group::insert(Bits bits, Pool& pool) {
  for (; !bits.words.empty(); bits = without_first_pair(bits)) {
    if (size_ > searched && large_->dense && (bits = unite_with_bitmap(bits)).words.empty()) {
      return;
    }
    std::array<Word, std::size_t{2} * Bits::per_word> values;
    std::size_t count = 0;
    for (std::uint64_t pair = pair_at(bits.words.data()); pair != 0; pair &= pair - 1) {
      values[count++] = lowest_value(bits.first, pair);
    }
    insert(Words(values.data(), count), pool);
  }
}

}  // namespace udl::datalog
