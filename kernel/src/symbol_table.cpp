#include "kernel/src/symbol_table.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "udl/kernel/error.hpp"

namespace udl {
namespace {

std::uint32_t hash_text(std::string_view text) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>{}(text));
}

}  // namespace

Symbol SymbolTable::intern(std::string_view text) { return intern(text, hash_text(text)); }

void SymbolTable::intern(std::span<const std::string_view> texts, std::span<Symbol> symbols) {
  std::array<std::uint32_t, 32> hashes{};
  for (std::size_t first = 0; first < texts.size(); first += hashes.size()) {
    const std::size_t count = std::min(hashes.size(), texts.size() - first);
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = hash_text(texts[first + i]);
      __builtin_prefetch(&slots_[hashes[i] & (slots_.size() - 1)]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      symbols[first + i] = intern(texts[first + i], hashes[i]);
    }
  }
}

std::optional<Symbol> SymbolTable::find(std::string_view text) const {
  const Slot slot = slots_[slot_of(text, hash_text(text))];
  return slot.symbol == vacant ? std::nullopt : std::optional(Symbol{slot.symbol});
}

Symbol SymbolTable::intern(std::string_view text, std::uint32_t hash) {
  Slot& slot = slots_[slot_of(text, hash)];
  if (slot.symbol != vacant) {
    return Symbol{slot.symbol};
  }
  if (texts_.size() >= detail::variable_tag) {
    throw LimitReached(Limit::Size, "a store holds at most 2^30 different names and constants");
  }
  auto* const copy = static_cast<char*>(bytes_.allocate(text.size() + 1, 1));
  std::copy(text.begin(), text.end(), copy);
  const auto symbol = static_cast<std::uint32_t>(texts_.size());
  texts_.emplace_back(copy, text.size());
  slot = {hash, symbol};
  if (2 * texts_.size() > slots_.size()) {
    grow();
  }
  return Symbol{symbol};
}

std::size_t SymbolTable::slot_of(std::string_view text, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
    const Slot slot = slots_[at];
    if (slot.symbol == vacant || (slot.hash == hash && texts_[slot.symbol] == text)) {
      return at;
    }
  }
}

void SymbolTable::grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const std::size_t mask = slots_.size() - 1;
  for (const Slot slot : old) {
    if (slot.symbol != vacant) {
      std::size_t at = slot.hash & mask;
      while (slots_[at].symbol != vacant) {
        at = (at + 1) & mask;
      }
      slots_[at] = slot;
    }
  }
}

}  // namespace udl
