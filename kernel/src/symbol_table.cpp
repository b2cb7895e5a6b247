#include "kernel/internal/symbol_table.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "udl/kernel/error.hpp"

namespace udl {
namespace {

constexpr std::size_t word_bytes = sizeof(std::uint64_t);
/// So many lookups are prefetched together.
constexpr std::size_t texts_per_batch = 64;

template <typename Number>
std::uint64_t bytes_at(const char* address) {
  Number number = 0;
  std::memcpy(&number, address, sizeof number);
  return number;
}

/// Different for any two texts of one length up to a word. Its reads overlap rather than overrun.
inline std::uint64_t packed_text(std::string_view text) {
  const char* const start = text.data();
  const std::size_t size = text.size();
  if (size >= 4) {
    return bytes_at<std::uint32_t>(start) << 32U | bytes_at<std::uint32_t>(start + size - 4);
  }
  if (size == 0) {
    return 0;
  }
  return bytes_at<std::uint8_t>(start) << 16U | bytes_at<std::uint8_t>(start + size / 2) << 8U |
         bytes_at<std::uint8_t>(start + size - 1);
}

std::uint64_t stirred(std::uint64_t hash, std::uint64_t word) {
  hash = (hash ^ word) * 0xD6E8FEB86659FD93U;
  return hash ^ (hash >> 32U);
}

inline std::uint64_t hash_of_text(std::string_view text) {
  std::uint64_t hash = text.size() * 0x9E3779B97F4A7C15U;
  if (text.size() <= word_bytes) {
    return stirred(stirred(hash, packed_text(text)), 0);
  }
  for (std::size_t at = 0; at + word_bytes < text.size(); at += word_bytes) {
    hash = stirred(hash, bytes_at<std::uint64_t>(text.data() + at));
  }
  return stirred(stirred(hash, bytes_at<std::uint64_t>(text.data() + text.size() - word_bytes)), 0);
}

const char* address_at(const char* bytes) {
  const char* address = nullptr;
  std::memcpy(static_cast<void*>(&address), bytes, sizeof address);
  return address;
}

}  // namespace

inline SymbolTable::Entry& SymbolTable::entry_of(std::size_t number) const {
  return blocks_[number / entries_per_block][number % entries_per_block];
}

std::string_view SymbolTable::text(Symbol symbol) const {
  const Entry& entry = entry_of(static_cast<std::size_t>(symbol));
  if (entry.size <= longest_in_place) {
    return {entry.bytes.data(), entry.size};
  }
  const char* const record = address_at(entry.bytes.data());
  return {record + sizeof(std::size_t), bytes_at<std::size_t>(record)};
}

inline std::uint32_t SymbolTable::mask() const {
  return static_cast<std::uint32_t>(slots_.size() - 1);
}

inline std::size_t SymbolTable::home_of(std::uint64_t hash) const { return (hash >> 32U) & mask(); }

inline std::uint32_t SymbolTable::tag_of(std::uint64_t hash) const {
  return static_cast<std::uint32_t>(hash) & ~mask();
}

std::size_t SymbolTable::probe(std::uint64_t hash, const auto& accept) const {
  const std::uint32_t tag = tag_of(hash);
  for (std::size_t at = home_of(hash);; at = (at + 1) & mask()) {
    const std::uint32_t number = slots_[at] ^ tag;
    if (slots_[at] == vacant || (number <= mask() && accept(number))) {
      return at;
    }
  }
}

inline bool SymbolTable::has_text(std::uint32_t number, std::string_view text) const {
  if (text.size() > word_bytes) {
    return text == this->text(Symbol{number});
  }
  const Entry& entry = entry_of(number);
  return entry.size == text.size() &&
         packed_text({entry.bytes.data(), text.size()}) == packed_text(text);
}

inline std::size_t SymbolTable::slot_of(std::string_view text, std::uint64_t hash) const {
  return probe(hash, [&](std::uint32_t number) { return has_text(number, text); });
}

inline Symbol SymbolTable::intern(std::string_view text, std::uint64_t hash) {
  const std::size_t slot = slot_of(text, hash);
  return slots_[slot] == vacant ? add(text, hash, slot) : Symbol{slots_[slot] & mask()};
}

Symbol SymbolTable::intern(std::string_view text) { return intern(text, hash_of_text(text)); }

// A lookup reads a slot, an entry and perhaps a long text, each found through the one before.
// Taking many texts through one stage at a time lets their cache misses overlap.
void SymbolTable::intern(std::span<const std::string_view> texts, std::span<Symbol> symbols) {
  std::array<std::uint64_t, texts_per_batch> hashes{};
  std::array<std::uint32_t, texts_per_batch> guesses{};
  for (std::size_t first = 0; first < texts.size(); first += texts_per_batch) {
    const auto batch = texts.subspan(first, std::min(texts_per_batch, texts.size() - first));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      hashes[i] = hash_of_text(batch[i]);
      fetch_soon(&slots_[home_of(hashes[i])]);
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const std::uint32_t slot = slots_[probe(hashes[i], [&](std::uint32_t number) {
        // It may lie in two cache lines.
        fetch_soon(entry_of(number).bytes.data());
        fetch_soon(&entry_of(number).size);
        return true;
      })];
      guesses[i] = slot == vacant ? vacant : slot & mask();
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (batch[i].size() > longest_in_place && guesses[i] != vacant) {
        fetch_soon(address_at(entry_of(guesses[i]).bytes.data()));
      }
    }
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const bool is_right = guesses[i] != vacant && has_text(guesses[i], batch[i]);
      symbols[first + i] = is_right ? Symbol{guesses[i]} : intern(batch[i], hashes[i]);
    }
  }
}

std::optional<Symbol> SymbolTable::find(std::string_view text) const {
  const std::uint32_t slot = slots_[slot_of(text, hash_of_text(text))];
  return slot == vacant ? std::nullopt : std::optional(Symbol{slot & mask()});
}

void SymbolTable::fill(Entry& entry, std::string_view text) {
  const std::size_t size = text.size();
  entry = {.bytes = {}, .size = static_cast<std::uint8_t>(std::min(size, longest_in_place + 1))};
  char* copy = entry.bytes.data();
  if (size > longest_in_place) {
    auto* const record = static_cast<char*>(bytes_.allocate(sizeof size + size, 1));
    std::memcpy(entry.bytes.data(), static_cast<const void*>(&record), sizeof record);
    std::memcpy(record, &size, sizeof size);
    copy = record + sizeof size;
  }
  std::copy(text.begin(), text.end(), copy);
}

Symbol SymbolTable::add(std::string_view text, std::uint64_t hash, std::size_t slot) {
  if (size_ >= detail::variable_tag) {
    throw LimitReached(Limit::Size, "a store holds at most 2^30 different names and constants");
  }
  if (5 * size() >= 4 * slots_.size()) {
    grow();
    slot = slot_of(text, hash);
  }
  if (size_ == blocks_.size() * entries_per_block) {
    blocks_.push_back(std::pmr::polymorphic_allocator<Entry>(&bytes_).allocate(entries_per_block));
  }
  fill(entry_of(size_), text);
  slots_[slot] = tag_of(hash) | size_;
  return Symbol{size_++};
}

// The texts are hashed again, so the old slots can go before the new ones are touched.
void SymbolTable::grow() {
  const std::size_t slots = 2 * slots_.size();
  Buffer<std::uint32_t> larger;
  larger.reserve(slots);
  slots_ = std::move(larger);
  slots_.assign(slots, vacant);
  std::array<std::uint64_t, texts_per_batch> hashes{};
  for (std::uint32_t first = 0; first < size_; first += texts_per_batch) {
    const std::size_t count = std::min(texts_per_batch, size() - first);
    for (std::uint32_t i = 0; i < count; ++i) {
      hashes[i] = hash_of_text(text(Symbol{first + i}));
      fetch_soon(&slots_[home_of(hashes[i])]);
    }
    for (std::uint32_t i = 0; i < count; ++i) {
      const std::size_t slot = probe(hashes[i], [](std::uint32_t /*number*/) { return false; });
      slots_[slot] = tag_of(hashes[i]) | (first + i);
    }
  }
}

}  // namespace udl
