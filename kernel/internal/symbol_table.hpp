// Interns texts. Loading facts spends most of its time here, waiting for memory, so it is a table
// of its own that looks many texts up at once. A short text takes 12 bytes and a slot of 4.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "kernel/internal/buffer.hpp"
#include "udl/kernel/term.hpp"

namespace udl {

class SymbolTable {
 public:
  SymbolTable() { slots_.assign(64, vacant); }

  Symbol intern(std::string_view text);
  void intern(std::span<const std::string_view> texts, std::span<Symbol> symbols);
  [[nodiscard]] std::optional<Symbol> find(std::string_view text) const;
  /// It lasts as long as the table.
  [[nodiscard]] std::string_view text(Symbol symbol) const;
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  static constexpr std::uint32_t vacant = UINT32_MAX;
  /// Enough for a date, any 32-bit number, and most keys.
  static constexpr std::size_t longest_in_place = 11;
  static constexpr std::size_t entries_per_block = 128;

  struct Entry {
    /// A short text itself. Otherwise the address of its size, which its bytes follow.
    std::array<char, longest_in_place> bytes;
    /// Any more than `longest_in_place` if the text is long.
    std::uint8_t size;
  };

  [[nodiscard]] Entry& entry_of(std::size_t number) const;
  [[nodiscard]] std::uint32_t mask() const;
  [[nodiscard]] std::size_t home_of(std::uint64_t hash) const;
  [[nodiscard]] std::uint32_t tag_of(std::uint64_t hash) const;
  /// The first slot that is vacant, or has the hash's tag and a number that `accept` takes.
  [[nodiscard]] std::size_t probe(std::uint64_t hash, const auto& accept) const;
  [[nodiscard]] bool has_text(std::uint32_t number, std::string_view text) const;
  [[nodiscard]] std::size_t slot_of(std::string_view text, std::uint64_t hash) const;
  Symbol intern(std::string_view text, std::uint64_t hash);
  void fill(Entry& entry, std::string_view text);
  Symbol add(std::string_view text, std::uint64_t hash, std::size_t slot);
  void grow();

  /// Each has a symbol's number, and as a tag some of its hash in the bits that this leaves.
  Buffer<std::uint32_t> slots_;
  /// Entries never move, since callers keep views of them.
  std::vector<Entry*> blocks_;
  std::uint32_t size_ = 0;
  std::pmr::monotonic_buffer_resource bytes_{page_resource()};
};

}  // namespace udl
