// Interns texts. Loading facts spends most of its time here, so it is a table of its own, which
// can prefetch: a library's cannot.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl {

class SymbolTable {
 public:
  Symbol intern(std::string_view text);
  void intern(std::span<const std::string_view> texts, std::span<Symbol> symbols);
  [[nodiscard]] std::optional<Symbol> find(std::string_view text) const;
  [[nodiscard]] std::string_view text(Symbol symbol) const {
    return texts_[static_cast<std::size_t>(symbol)];
  }
  [[nodiscard]] std::size_t size() const { return texts_.size(); }

 private:
  static constexpr std::uint32_t vacant = UINT32_MAX;
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t symbol = vacant;
  };

  Symbol intern(std::string_view text, std::uint32_t hash);
  [[nodiscard]] std::size_t slot_of(std::string_view text, std::uint32_t hash) const;
  void grow();

  std::vector<Slot> slots_ = std::vector<Slot>(64);
  std::vector<std::string_view> texts_;
  std::pmr::monotonic_buffer_resource bytes_;
};

}  // namespace udl
