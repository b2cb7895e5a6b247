// Consistent sets of ground updates, interned, so that a set fits in one cell of a row.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/engine/clashes.hpp"
#include "solver/src/engine/row_set.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"

namespace udl::engine {

class UpdateSets {
 public:
  /// `conflicts` are the facts that count where only conflicts are carried.
  UpdateSets(Store& store, const Clashes& clashes, std::span<const Term> conflicts,
             const Limits& limits);

  /// The union of `sets` and of the `updates` with `arguments` put in, one update's after
  /// another's, as far as they are carried. None if it is inconsistent.
  std::optional<Symbol> unite(std::span<const Symbol> sets, std::span<const Term> updates,
                              std::span<const Symbol> arguments, const Carried& carried);

  [[nodiscard]] std::vector<Term> updates_in(Symbol set) const;

  /// The other sets are numbered after it. It is a symbol of the store, so a plan can be shown.
  [[nodiscard]] Symbol empty_set() const { return empty_set_; }

 private:
  /// A fact's id, doubled, plus one for a deletion: opposite updates sort side by side.
  using Code = std::uint32_t;

  Symbol intern_scratch();
  [[nodiscard]] const std::vector<Code>& codes_in(Symbol set) const;

  Store& store_;
  const Clashes& clashes_;
  const Limits& limits_;
  Symbol empty_set_;
  boost::unordered_flat_set<Term> conflicts_;
  std::deque<std::vector<Code>> sets_;
  boost::unordered_flat_map<std::span<const Code>, Symbol, SpanByValue, SpanByValue> numbers_;
  std::size_t size_ = 0;
  std::vector<Code> scratch_;
  std::vector<Term> constants_;
};

}  // namespace udl::engine
