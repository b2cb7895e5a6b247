#include "kernel/internal/symbol_table.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "udl/kernel/error.hpp"

namespace udl {
namespace {

constexpr std::size_t short_text = sizeof(std::uint64_t);
/// A tag has the length of a text, or this for any that is at least so long.
constexpr std::uint32_t length_mask = 63;

template <typename Number>
std::uint64_t bytes_at(const char* address) {
  Number number = 0;
  std::memcpy(&number, address, sizeof number);
  return number;
}

/// Different for any two short texts of one length. Its reads overlap rather than overrun.
std::uint64_t packed_text(std::string_view text) {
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

const char* address_in(std::uint64_t content) {
  return std::bit_cast<const char*>(static_cast<std::uintptr_t>(content));
}

}  // namespace

inline SymbolTable::Slot SymbolTable::pattern_of(std::string_view text) {
  std::uint64_t hash = text.size() * 0x9E3779B97F4A7C15U;
  std::uint64_t last = 0;
  if (text.size() <= short_text) {
    last = packed_text(text);
  } else {
    for (std::size_t at = 0; at + short_text < text.size(); at += short_text) {
      hash = stirred(hash, bytes_at<std::uint64_t>(text.data() + at));
    }
    last = bytes_at<std::uint64_t>(text.data() + text.size() - short_text);
  }
  const auto bits = static_cast<std::uint32_t>(stirred(stirred(hash, last), 0) >> 32U);
  const auto length = static_cast<std::uint32_t>(std::min<std::size_t>(text.size(), length_mask));
  return {last, (bits & ~length_mask) | length};
}

// The highest bits choose the slot, so that growing reads and writes in order.
inline std::size_t SymbolTable::home_of(Slot pattern) const {
  return static_cast<std::size_t>((std::uint64_t{pattern.tag} * slots_.size()) >> 32U);
}

inline std::size_t SymbolTable::slot_of(std::string_view text, Slot pattern) const {
  const auto holds_text = [&](const Slot& slot) {
    if (text.size() <= short_text) {
      return slot.content == pattern.content;
    }
    return text == (text.size() < length_mask
                        ? std::string_view(address_in(slot.content), text.size())
                        : texts_[slot.symbol]);
  };
  for (std::size_t at = home_of(pattern);; at = (at + 1) & (slots_.size() - 1)) {
    const Slot& slot = slots_[at];
    if (slot.symbol == vacant || (slot.tag == pattern.tag && holds_text(slot))) {
      return at;
    }
  }
}

inline Symbol SymbolTable::intern(std::string_view text, Slot pattern) {
  const std::size_t slot = slot_of(text, pattern);
  return slots_[slot].symbol == vacant ? add(text, pattern, slot) : Symbol{slots_[slot].symbol};
}

Symbol SymbolTable::intern(std::string_view text) { return intern(text, pattern_of(text)); }

void SymbolTable::intern(std::span<const std::string_view> texts, std::span<Symbol> symbols) {
  std::array<Slot, 64> patterns{};
  for (std::size_t first = 0; first < texts.size(); first += patterns.size()) {
    const std::size_t count = std::min(patterns.size(), texts.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      patterns[i] = pattern_of(texts[first + i]);
      fetch_soon(&slots_[home_of(patterns[i])]);
      fetch_soon(&slots_[(home_of(patterns[i]) + 2) & (slots_.size() - 1)]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (texts[first + i].size() > short_text) {
        fetch_soon(address_in(slots_[home_of(patterns[i])].content));
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      symbols[first + i] = intern(texts[first + i], patterns[i]);
    }
  }
}

std::optional<Symbol> SymbolTable::find(std::string_view text) const {
  const Slot slot = slots_[slot_of(text, pattern_of(text))];
  return slot.symbol == vacant ? std::nullopt : std::optional(Symbol{slot.symbol});
}

Symbol SymbolTable::add(std::string_view text, Slot pattern, std::size_t slot) {
  if (texts_.size() >= detail::variable_tag) {
    throw LimitReached(Limit::Size, "a store holds at most 2^30 different names and constants");
  }
  auto* const copy = static_cast<char*>(bytes_.allocate(text.size() + 1, 1));
  std::copy(text.begin(), text.end(), copy);
  if (text.size() > short_text) {
    pattern.content = std::bit_cast<std::uintptr_t>(copy);
  }
  pattern.symbol = static_cast<std::uint32_t>(texts_.size());
  texts_.push_back({copy, text.size()});
  slots_[slot] = pattern;
  if (8 * texts_.size() > 5 * slots_.size()) {
    grow();
  }
  return Symbol{pattern.symbol};
}

void SymbolTable::grow() {
  Buffer<Slot> other;
  other.assign(2 * slots_.size(), {});
  std::swap(other, slots_);
  for (const Slot& slot : other) {
    if (slot.symbol != vacant) {
      std::size_t at = home_of(slot);
      while (slots_[at].symbol != vacant) {
        at = (at + 1) & (slots_.size() - 1);
      }
      slots_[at] = slot;
    }
  }
}

}  // namespace udl
