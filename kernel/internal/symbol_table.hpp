// Interns texts. Loading facts spends most of its time here, waiting for memory, so it is a table
// of its own: a short text lies in its slot, and many texts are looked up at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <optional>
#include <span>
#include <string_view>

#include "kernel/internal/buffer.hpp"
#include "udl/kernel/term.hpp"

namespace udl {

class SymbolTable {
 public:
  SymbolTable() { slots_.assign(64, {}); }

  Symbol intern(std::string_view text);
  void intern(std::span<const std::string_view> texts, std::span<Symbol> symbols);
  [[nodiscard]] std::optional<Symbol> find(std::string_view text) const;
  [[nodiscard]] std::string_view text(Symbol symbol) const {
    return texts_[static_cast<std::size_t>(symbol)];
  }
  /// In the order of their symbols.
  [[nodiscard]] std::span<const std::string_view> texts() const { return texts_; }
  [[nodiscard]] std::size_t size() const { return texts_.size(); }

 private:
  static constexpr std::uint32_t vacant = UINT32_MAX;
  struct Slot {
    /// A short text itself, or else the address of a long one.
    std::uint64_t content = 0;
    /// The hash, with the length in its lowest bits.
    std::uint32_t tag = 0;
    std::uint32_t symbol = vacant;
  };

  /// What the text's slot would hold, but for the symbol and an address.
  static Slot pattern_of(std::string_view text);
  [[nodiscard]] std::size_t home_of(Slot pattern) const;
  [[nodiscard]] std::size_t slot_of(std::string_view text, Slot pattern) const;
  Symbol intern(std::string_view text, Slot pattern);
  Symbol add(std::string_view text, Slot pattern, std::size_t slot);
  void grow();

  Buffer<Slot> slots_;
  Buffer<std::string_view> texts_;
  std::pmr::monotonic_buffer_resource bytes_{page_resource()};
};

}  // namespace udl
